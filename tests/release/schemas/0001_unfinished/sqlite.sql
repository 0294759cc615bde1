BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE chunks (
	point_key TEXT NOT NULL, 
	chunk_index INTEGER NOT NULL, 
	cpu_seconds DOUBLE NOT NULL, 
	host TEXT NOT NULL, 
	software TEXT NOT NULL, 
	tally TEXT NOT NULL, 
	PRIMARY KEY (point_key, chunk_index)
);
INSERT INTO "chunks" VALUES('4795ed431c47b6e4abef12e29cc4c925',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"DLVkP9CvSz+ORzo/3wcqP3NnHD/Img8/9WAEP3ad8z5GueA+6O/OPun1vj6P5a8+tFSiPvyYlT4lG4o+v5V+Pk31aj7ztkc+6KopPlYkED4K8vQ90N/PPbdssD1lz5U9IJN+PWAvWD0wYzc9XG0bPbKMAz1KkN48qU+8PK+DnzyUQ4c88V1CPIWzCzyL/Mg7GeeSO3GEWjthuSI70ZzvOkDfrjouUYA6kyo/OppIDjofJ9Y5ZHOfObCgYDk/8SI5WcboOOWHQziZWgI3AAAAAA==","mean":10.85632608753563,"drift":-0.13016795865633074,"turns":75044.0,"steps":100104.0,"area_variance":0.060928065880214065,"control":0.0,"weight":1.0,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT92dWw/yyNnP+leYj8Mml0/rCNZP0utVD/ZcVA/ZzZMP84rSD82IUQ/I0JAPxRjPD9urDg/x/U0PwdkMT9sZSo/LK4jP586HT/ACBc/VxYRP/hhCz856AU/o6QAP/0p9z5uce0+yhzkPkQn2z41jtI+yUvKPt9awj42ubo+BlesPo0Qnz7M0JI+X4qHPi5Tej5oNmc+w5pVPoFQRT7/PDY+IFYoPoF3Gz46jw8+6oQEPuyd9D0jq+E91iXQPSsLsT1/0pY93rWAPVZwWz3UITs9BI4fPZjjBz2YV+c8OqfEPHQnpzwjw408dS1wPNtySzySHyw8JsYRPD+l9jup+K87lll9Oz/ZNjtLDQU7pCDAOo43hzqW2Tg6sM37OWMhqTlZpGM5ixEeOamEzTgDYGw4z9r2N7/haDdTQNY2AAAAAA==","mean":48.15880122862074,"drift":-0.7518195002454132,"censored":0.0},"split":{"tick":1.0,"survival":"OY5jP3IcRz8IwTE/2i0eP1fVDD8dv/o+KkbfPsHRxj7UA7E+aJGdPqRNjD7x2Xk+TohePm4wRj6+hTA+FDQdPuQODD4Nit49LMqwPRWajD2hwV89KD0yPQX0DT1WROE88cGyPIH+jTwU5WE8pXczPLAoDzx+HeQ78ii1O72mkDsW5mU71QgSO7nouDq4K2U6pngSOtOxvDm9x245pUQPObi0tTjR9Gg41G4QOJAXlTeQFxU3kBeVNgAAAAAAAAAA","mean":8.013757534152232,"drift":-0.03184727526398692,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('78576a840017c038ffcd70ef32ba15fb',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"R6JkP2FsSz8w2Dk/9lopPzSAGz8IgA4/kBoDP+XF8D5Cqd0+d6jLPraEuz7PXaw+hLyePhH4kT5gcoY+jzh3Pr66Yz5W2EA+OT8jPsU1Cj7IGuo9qzPGPR3Epz2f+o09USdwPWYeSz2a2ys9L2gRPRc59jyOj9A8A+SwPA47ljzsLX88lJA3PP34BDwEn8A7DXeMO6oKTDtsoRU7AQffOliUpjrY/nQ6hWY0OnPYBTqtxMg5at6eObnndzn9M0E5rncYOdxArDjcQCw4NqqLN0g4ujYAAAAA","mean":10.646321159327632,"drift":0.16590856620226077,"turns":75211.0,"steps":100104.0,"area_variance":0.0608853524217528,"control":0.0,"weight":1.0,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT8LdWw/+iJnP/NdYj/nmF0/ICNZP1WtVD+TclA/zjdMP3ErSD8VH0Q/ej5AP+BdPD/lpTg/5+00P/hbMT8JXSo/cKYjPzw2HT92CRc/dBwRP7lsCz+U+AU/7b0AP55w9z5hye0+yYTkPoed2z4uDNM+5M7KPiriwj5vRLs+L/SsPpnGnz7KnpM+HWCIPmvxez68tmg+Wu9WPoV6Rj6nTzc+FFYpPkt6HD5OkhA+F5EFPqPJ9j07CuQ9hcvSPblLtD1g9pk98GCDPVdiYD253z8972skPcsGDT01sfE8mvvOPPcHsTzRT5c8eqiAPOPUWjwITTo8nUMePCC8Bjwd4MM7exOOOxeqTjuAGRY7qUrcOoZznzqBWmc6RaciOpPm6TmOw6Q5g0ZfOZlYJTk8Se84FsCrODC0bjhsBCM4trOZN/BpAjYAAAAA","mean":48.45456635151612,"drift":-0.3510252942182423,"censored":0.0},"split":{"tick":1.0,"survival":"OY5jP3IcRz/NxzE/5zseP0LzDD+MKfs+IMXfPrNmxz58vrE+bV+ePhUbjT7uY3s+0+JfPm9+Rz47wDE+82sePsEvDT68T+A97GWyPQUpjj1rrWI9Jw41Pft2ED1/hOY8sGO3PF2NkTy/t2Y8ir43POG5Ejw6k+k70Uq6OxyVlDsDIG47e4MYOzI6wjp6cHM6kksYOhYJuDkIrEo5nPraOMOXezg/Yyw4w5f7N/sLsTdmAE03dF26NpAXlTUAAAAA","mean":8.045584814614866,"drift":-0.013794191288042887,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('4795ed431c47b6e4abef12e29cc4c925',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"W19kP4q8Sz+WKTo/dBgqP+FLHD9ToQ8/JkQEPzSP8z7vbuA+9dLOPoehvj7AuK8+lP6hPjVWlT6roYk+FKN9PmmfaT7LIkY+owAoPqBhDj5pOfE9c2XMPVRArT2CxpI98aF4PYBHUj1PwjE9IxgWPVTj/DzEj9Q8qYuyPM2OlTy0pno8qGEwPKA7+jsKebI77C1/O8HRNzucCwU7xXnAOqYejTpEqVI6XgggOt5p9Dk7Yrs52WSUOeo/czmC10w53EAsOShu7Th5kLU4BFKQOIseZDgW4D44oaEZOFnG6DdwSZ43DZknN9P5lDUAAAAA","mean":10.783746015255247,"drift":0.05139432767699371,"turns":75115.0,"steps":100104.0,"area_variance":0.07858817865452691,"control":-1.0,"weight":2.0,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT/mcmw/rx5nP/ZWYj89j10/BxlZP9GiVD80ZVA/kydMP9UYSD8WCkQ/cidAP9JEPD92ijg/HtA0Pxg9MT8MOyo/2X4jP/wGHT9n0RY/AtwQP/cjCz+dowU/BlkAPyyG9j7uv+w+GV3jPrtW2j4hqtE+AVfJPjFYwT60qLk+gDCrPjnjnT4toZE+IEyGPlCrdz4xWWQ+BYZSPmodQj4T9DI+dvgkPgwlGD6yUww+82sBPk+r7j0SBNw9BdLKPXNHrD1IQZI96lJ4PZfHUj32tzI9HmAXPYZOAD1NUtk8wtS3PFhImzzEboM8bXFePKlkPDxZzh88Xu4HPB7K5ju7F6c7UnNwO+PSLDvDT/o6EYW0OgU7gDp1czo61voFOlZmvzn/CY05L89NOUeTGjmot+c40kGoOFjXfTiqUTM4Hb6EN/BpAjYAAAAA","mean":47.72113340928928,"drift":0.016331638760629947,"censored":0.0},"split":{"tick":1.0,"survival":"OY5jP3IcRz8juzE/iCQeP7DFDD/wnvo+bgjfPjiAxj5xo7A+XDudPgbwiz7SJHk+4aRdPks2RT5Mey8+XhscPnrYCj43uts9DdytPbimiT19EFo9L/AsPSc1CT2PfNk8vAOsPAquiDwVCFk8ENMsPC0nCTybLdo7nB2tO62NiTv5Glo7KyYFO/dvpzok3VQ66JsKOozyujnzwXw5+wsxOWVD+Tg/Y6w40fRoOMYRIzjR9Og3+wuxNxfGizdmAE03nnQCNwAAAAA=","mean":7.976967099665198,"drift":-0.018672922817845137,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('4795ed431c47b6e4abef12e29cc4c925',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"JMtlP0eWSz8IqTo/tbspPyRuHD+AIA8/lTAEP5+B8j68HOA+2LfNPo8svj5roa4+Q4ahPhtrlD6hQIk+mix8Pv0oaT5G9kU+tgQoPhaDDj5hrvE9aAHNPbHirT1ihZM91m56PfeCVD1+LTQ99Y4YPfXyAD1z9tk8RZy4PDOBnDyNmYQ8WOk9PA6qCDwAiMU7pGSQO38dUDvlOhM780vOOh3+jToQdT86aXj/OZinsjmrm4A5SDg6OZRl+zgmRaU4ix5kODaqizcAAAAA","mean":10.790557819867338,"drift":-0.043887690135592315,"turns":75325.0,"steps":100104.0,"area_variance":0.05209383168838605,"control":3.0,"weight":0.4,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT8ndGw/LSFnPypaYj8ik10/ERxZP/ukVD9RaVA/qy1MP3QiSD9CF0Q/2zhAP3RaPD+ypDg/8O40P6RfMT8rZio/YLUjPxpKHT/yHxc/eDMRPzuDCz8/DAY/FcsAPxB79z4kxO0+I3HkPiB+2z7K49I+iKDKPoOxwj5GE7s+ALysPqtxnz5QLJM+JtOHPnmkej6GQGc+e1VVPnTORD7InjU+r6cnPmLDGj4v4w4+vewDPpyl8z39AOE9kcLPPb85sT3JdJc9PmyBPek3XT3DGz09854hPd4GCj0k8+s8LMzJPO69rDwu5JM8nfZ8PJi5VzzPYzc8x5UbPE2yAzxuML07C+uIO773RTvqOA87++bQOu+cnDr9aGo6RBQuOiyYADp/r7c52T+BOWbTLzmG+OU4WwuVONF0QjhkOeQ3bAQjNwmRXzUAAAAA","mean":48.276035454991664,"drift":-0.31866406373192435,"censored":0.0},"split":{"tick":1.0,"survival":"OY5jP3IcRz9qwjE/EzIeP3vkDD/y8vo+PnDfPvD5xj4fKrE+d+CdPlqojD6fu3o+fX1fPlouRz4ohzE+zC4ePrj4DD79GOA9NhqyPe5ejT3/e2A9lgAyPTgTDT2kh+A8gv6yPIe9jjzaPWM8faY0PE1JDzzm7uM7OBu2OyYSkjvSjmo7e4MYO/B8yDq3o4Q64kItOv224zm5cYk5kBcVOblxiTjfUdY3kBcVNgAAAAA=","mean":8.028671434315967,"drift":0.07768424654034395,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('78576a840017c038ffcd70ef32ba15fb',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"FKRlPydISz/uKDo/2wkpP3GVGz/1IA4/JBMDP4MK8D6Cj90+ghTLPtOSuz4kEaw+Qe2ePqjJkT56r4Y+TSp3PoBTZD5He0E+sucjPqTUCj6fLus9IDrHPbfSqD2uGo89MIlyPapmTT2x4i09AlETPVUr+jx7BtU8bKW1PPa4mjzxaoM8zBc8PCzBBTys1rw7+OqDO2SVOju4aAU73iW+OrP0izqWBlc6Gm8mOp/FATq6msc5wLiWOXJyZjmq6DA5mVoCOZRlezgNmac3mVoCNwAAAAA=","mean":10.655360647149188,"drift":-0.16805966239555306,"turns":75039.0,"steps":100104.0,"area_variance":0.040861072627575566,"control":3.0,"weight":0.4,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT+bb2w/HRhnP0hOYj9vhF0/JQpZP9uPVD9kT1A/7A5MP6b+Rz9g7kM/aApAP2smPD/Eajg/Ha80P/EZMT9VFSo/wFkjP+3iHD+1rhY/BrsQPwkECz9phwU/+UIAP2hm9j6gq+w+11TjPlVc2j7svdE+wXfJPhiFwT6G4rk+2YSrPo9Anj5CAJI+m6uGPn6BeD6dU2U+2qlTPqJKQz4sKjQ+5TgmPhRjGT7YiA0+4JQCPsH28D2FV949OyDNPZyDrj1RfpQ9YNp8PRv0Vz0Ppjg9KO0dPRsIBz0G++Y8a3LFPH/pqDwsDpE81tF4PDYkVTxMEzY8r8YbPDeMBTzhrMM7mS+POyJJUzsUphs7R3voOq6WrjpjMoQ6N7JHOhADGzrOgfM5+726OTeajDn25Uo5WwsVOSC74Dje1qg4ReETOFsLlTYAAAAA","mean":48.04112170496668,"drift":-0.26116630132301044,"censored":0.0},"split":{"tick":1.0,"survival":"OY5jP3IcRz8E0zE/NlAeP0MGDT8XTvs+dvXfPhaSxz6H17E+xYCePo9DjT6T2Xs+fpZgPnJESD6DlDI+zUcfPh0IDj6KyOE9GS2zPQIwjj0xn2E96NYyPSEYDj1RUuE8U6GyPGxijTyeyF88ZN0wPJFtCzxiU9w7hSKuO9EGijuzj1s7jEgMOy0EtzpKRnI6xN0fOiOp0TlehY05voRCOSzzBTkxBr84QCCAODEGPzjUbhA431HWNxfGizeedAI3kBcVNgAAAAA=","mean":8.044050769022276,"drift":0.04434846939795653,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('78576a840017c038ffcd70ef32ba15fb',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"wbVlP4JrSz+iYzo/w1spP9P1Gz++jw4/IYEDPy3l8D5eXd4+kNXLPog4vD7Jm6w+rmufPpI7kj6bFYc+k993Phn7ZD5dFkI+KoAkPvZkCz5MQew9SDDIPRWVqT1Goo890WlzPWxWTj1J0S49tBUUPRCb+jylq9M8qYuyPDeDljzcpn08l0o0PEgnADyoLrQ7Q/98OxI4NjsT6wU7PFnBOv3vijqh7kk6YoUTOuhj2zkHLqg5sQaAOTtiOzlbLAg5L4y8OARSEDhwSZ43DZknN9P5lDUAAAAA","mean":10.672067716241775,"drift":0.1736083362192209,"turns":74856.0,"steps":100104.0,"area_variance":0.07111553640566455,"control":3.0,"weight":0.4,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT9fc2w/oR9nP6NYYj+kkV0/rxlZP7mhVD8FY1A/USRMP1sWSD9gCEQ/zyZAPzlFPD+8jTg/QNY0P3FFMT9wSCo/I5QjP4QlHT87+RY/vAwRP35bCz9P4QU/7JwAP9oY9z7RXe0+WwXkPoUI2z6wZNI+7xfKPoEewj4Kdro+YA2sPky9nj4xdJI+ICiHPs59eT5PTWY+6atUPrJrRD6/ZjU+9IsnPsy+Gj6c7g4+MAEEPvvI8z3KHOE9FN7PPd0RsT132JY9YoyAPVs7Wz0D7jo9UUkfPYJ6Bz0KceY8rGvDPJHppTzc+ow8M11wPNl4TDyCli081xATPAQh+TtDHrI7ofN/OwvxOTucFgU7XVO9OmfahjrtPEI69HQMOsiRyDmPkIo5wXs0OYDH8jhEFK445gR4ONelNTgBYxA4prqLN7/h6DYAAAAA","mean":48.10889184273122,"drift":0.20816259902589831,"censored":0.0},"split":{"tick":1.0,"survival":"OY5jP3IcRz+sxDE/OTYeP3XfDD/h0Po+oUDfPrepxj4DurA+ECSdPji2iz44fHg+fvhcPrp4RD7DqC4+dEsbPvIcCj5lfdo9hYisPfIYiD0KU1Y9mbkoPS+1BD0uwNA8gYakPIzRgTzD7Uw8qL0hPGgR/jtwFsg7W3KeOyCFeztM0EY7HoT3OtvYnjqtv046Tq74OeUzhDnUbhA5MsOSOLi0NThYo983SkZyN4K6Jzd0Xbo2kBeVNQAAAAA=","mean":7.946872701986373,"drift":-0.035299710964038236,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('643b7b87ae60e93db41f2b19caa879cb',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"j1NkP9KaSz+82Ts/J0gtP81XIj+yERg/qeAOP5Q3Bj+bpPw+CrrtPkjp3z5f4tI+4cLGPvlXuz7SorA+VYimPukGnT7Ip4s+rmp4PofrXD4YhkQ+UuUuPl2ZGz6RWgo+VS72PXAH2z3S6sI97IatPeF5mj3feok98ap0PdCzWT0mukE9XVEZPePm8jxP1L88sWyXPO/ubjwjfTw84/sTPFQW5zsj3LM7L2CNO0CtXjtwSSw7i6wEO7JEyTq1VZg64ptiOpxQCDrtiZs5Dx8cORrIoDj0u0M4gqj7N8QXsTcLDk03O7JfNgAAAAA=","mean":14.02220111111111,"drift":-0.07320666666666667,"turns":100000.0,"steps":100000.0,"control":-1.0,"weight":2.0,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT+ZBm0/FkZoP9eVZD+Y5WA/+IBdP1gcWj8571Y/G8JTP/G7UD/MtU0/Ds5KP1XmRz+3GUU/FE1CP6eXPz+AQjo/nxc1PwsUMD9LNSs/R3omPw3hIT8aaB0/qg4ZP7jTFD9DthA/s7UMP7zRCD+aCAU/EVkBPx+H+z7tj/Q+UzDnPoWM2j7vls4+WUTDPsaLuD5eaq4+MdSkPn7Hmz4QO5M+VCWLPmiBgz4Ulng+ffdqPqUVXj7J5lE+M2dGPlY5MT4zOh4+gUsNPrFW/D05RuE90DvJPVXIsz2en6A9QJWPPT9fgD31omU9TWZNPaemNz2KUiQ9xf4SPZRdAz3V+9E8FhGnPFTOhDy5NlQ89VkpPKDTBjwEu9Y7NROqO/lPhjsBwlY7OuMsO1MZCjtVh9w6QIizOjr3kzq2UnU6EYUpOluU2Tl5CIE5W4wUOXoQxjg695M4tV1dOPfMEjgayKA3uG4sN9xpujUAAAAA","mean":67.18100666666668,"drift":-0.7521733333333334,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('a1daf81e2619af573bb3e1fb52908145',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"OrZkP9yrSz8/Ozc/52EkP/4IFD/B7wQ/mV7zPrVU3j5TxMs+0li6Pqixqj4RCZw+X++OPn2sgj71dm8+FvVaPi2bSD4YASg+RMcMPuH36z2tucU9wZ+lPWCqij2oD2g9BBxCPRm2Ij1mcgg9knnkPD8Ovzy96p88vQeGPGYiYTzpJD08nmsFPGqQvjvRrYg7ylRBO9GtCDua8r86sjyEOq4rNTq5Kfg5zlqoOZYuajkmcSU5UwTpOJRznjgXt1E4WSYHOGtWcjcAAAAAAAAAAA==","mean":9.749055555555556,"drift":0.1168011111111111,"turns":33178.0,"steps":100000.0,"control":0.0,"weight":1.0,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT/ReWs/hSxlPzRDXz/eWVk/0pJUP8XLTz97SUs/McdGP592Qj8MJj4/hQg6P/7qNT+Y+zE/MgwuPw1HKj+U6CI/zN8bPwUmFT8tuA4/PZQIP4S0Aj9cKPo+mmDvPjYR5T7gNNs+28bRPprAyD5zGcA+Us+3Pn3frz4IRag+aQmaPiUGjT5cIIE+ympsPiVlWD7AE0Y+3FI1PiHzJT792Rc+J/EKPp45/j0vheg9fqLUPU9nwj1Wy7E9aaiiPTtEiD2taGQ9jZ0/PcGXID1WtQY9NC3iPNcQvjxjup88AviFPCXxXzwM1To8Rf0bPN9IAjxblNk7kX+1OxY+lztMFFI7MjcQO4fLyDqAV486UOtUOkN8HDpSUeI5vLakOXVMcDnbtjM5yY4NOasa5jil6L04+TKgOLI8hDjUjFA4O7LfN30hFTcAAAAA","mean":43.435385000000004,"drift":0.05056555555555556,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('643b7b87ae60e93db41f2b19caa879cb',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"vt5lP469Sz+Xtjw/oa8tP1o3Iz8Avxg/jPMPPysoBz8rRv8+ADzwPkQg4z6uBNY+kXjKPlDsvj4sqLQ+CWSqPupEoT6fApA+/5yAPsnGZT7zU00+ZJE3PoAyJD6+9RI+NJwDPsu+6z1vIdM9Ww+9PZY3qT1DdJc9TYWHPT5ccj19ulg9wUktPcwqCj3a/ds80QavPO83izzvrF08HBwwPBevDDw6oOE7deWzO0cRjjswvGE7lmg2O+zWFDsXO/Q6IfrIOiegiTrRczw6Hun5OX+HojmRYk8598wSOQBlyDhZJoc49LtDOHF4EDgjYNY3Zc+LN019AjcAAAAA","mean":14.498737777777777,"drift":-0.3396855555555556,"turns":100000.0,"steps":100000.0,"control":3.0,"weight":0.4,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT9HCm0/dk1oPxadZD+27GA/gYZdP0cgWj/F7lY/Q71TP8WyUD9GqE0/IL1KP/vRRz+lAEU/TC9CP2l1Pz9IFjo/aOA0P7XRLz9m6Co/vCMmP6WCIT/VAx0/GaYYP0ZnFD/CRRA/xkEMP/xZCD+ijgQ/NN8AP+6S+j4qmvM+pjXmPtCG2T5Kic0+SDPCPsN7tz7FZK0+6N6jPqTdmj5EYZI+pmCKPi/Pgj6TV3c+HdZpPlEcXT5kHlE+PMRFPgLhMD6KJh4+J1cNPpNu/D3+deE9JFzJPYn4sz1b5KA9+NiPPeifgD0v1GU9wmdNPfyoNz1ORiQ9IQoTPQ+rAz1E5NI8hPCoPM+9hzwFCFs87ZcxPMGRDzyjHeg7DsW7O+TZljt0MXM70iZDO7wVHDtYQfk6ktPEOuDOmDr3Fmk62Q4VOqXovTlQ61Q5qbTYOKzFJzhfrW03xBexNgAAAAA=","mean":67.09940277777778,"drift":-1.0822855555555555,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('643b7b87ae60e93db41f2b19caa879cb',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"sthlP2WxSz8aqDw/qZ4tP2krIz8DuBg/T/IPP8EsBz9YXv8+LmPwPoVL4z7dM9Y+q6rKPnghvz7v7bQ+ZbqqPqenoT6dcpA+2gWBPkZnZj7RtU0+Bqs3Pon4Iz7vaRI+PMwCPr2+6T1R09A9foO6Pd5+pj28p5Q9a8uEPbA+bT11A1Q9VjkpPY8EBz0GtNY8E3WqPAkWhzyr2FQ8QgsnPIfVATw0wsg7ZzWZO7EVZTue+CY7Fzv0OvdQtTrqcIc6WS5MOigs8TlbjJQ5uG4sOdxpujgvCVs4cXgQOCNg1jdlz4s3TX0CNwAAAAA=","mean":14.418277777777778,"drift":-0.5203466666666666,"turns":100000.0,"steps":100000.0,"control":3.0,"weight":0.4,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT+/CG0/YkpoP1qXZD9X5GA/IHtdP+oRWj9f4FY/1K5TP2eiUD/2lU0/z6dKP6S5Rz/e5EQ/GBBCP2JSPz+T6jk/bqk0P+6NLz8Clyo/WMMlP6sRIT/WgRw/pRMYPzjGEz9dmQ8/tosLPwWbBz8XxgM/SgwAP/LZ+D7LzvE+N1TkPkKb1z6HmMs+FkbAPgmatT5zh6s+a/6hPl77mD6ue5A+Y3mIPvLqgD5KmXM+FTRmPieRWT7pp00+MGxCPuTTLT6cZhs+YuoKPqlp+D0JOd492tfGPRPUsT2gC589R02OPXKZfj1G42M9IhRMPQTZNj3H3yM9pcMSPWpcAz0+cdM88huqPM54iDya1Vk87EotPLjqCTzZFto7p5+sOzN9iTvTG1s7b0AtO3DOCDt1adY6GmmpOvlPhjr9gl06Ld0ZOp0L1Dk/8pI5g1M9OTFv6DhfrW04GsigN5RznjYAAAAA","mean":66.60068666666668,"drift":-2.06758,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('643b7b87ae60e93db41f2b19caa879cb',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"975kP1C4Sz8QMjw/LJAtP8bGIj99ghg/Kn4PP3bhBj+UVf4+dpHvPjgf4j5JPNU+R3LJPsYjvj4jr7M+zqupPgFpoD4rRo8+Gw2APovoZD7jq0w+Jw03PgXHIz5SfhI+2fMCPswM6j3bMtE95Qi7Pa5Gpz02sJU9EQqGPUtLcD1XPFc9paYsPYpvCj0dKN08uEOwPIJyjDzHCmA875AxPKj5DDyvUOA7vxyyOy9gjTu+L187mrAuOwYLCTs/+tc6C4qqOsz8Xzr3zBI6pei9OX7cYDnBBuI4xBcxOGtWcjd9IZU1AAAAAA==","mean":14.439122222222222,"drift":-0.33066111111111113,"turns":100000.0,"steps":100000.0,"control":0.0,"weight":1.0,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT/BDW0/ZVRoP8GnZD8d+2A/dJhdP9A1Wj/lCVc/9d1TP5jXUD880U0/CepKP9cCSD8YNkU/WWlCP9myPz/AWzo/XC41P4soMD9WSCs/1IsmP6jyIT/Wex0/JiYZP67wFD+L2hA/ieIMP0YHCT81RwU/UqEBPyAq/D5VRPU+cgjoPuuB2z6tqc8+5HXEPhrduT5Q2K8+lVemPntXnT4C1JQ+nMaMPn8phT4z43s+KjxuPpdVYT7SGFU+IoFJPoEnND4fECE+qQQQPpfDAD70P+Y97eDNPaAVuD0siqQ9wwWTPaNRgz1Zv2o9pepRPXniOz36Nig9P6kWPQwPBz2Qgtg8rUWtPNk6izyCVmA8I9wzPJUPEDzvTeY7WA64O5Hykzv+zW07wYs+Ox8QGTvj3fM6Cai/OpDplDoIu2w6YBYeOoFx0jkStI050iZDOQsGCDmZP7k4tV1dON96CTgPH5w3oBwjNzuyXzUAAAAA","mean":67.73449333333333,"drift":0.19897555555555554,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('a1daf81e2619af573bb3e1fb52908145',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"RLhkP760Sz+vOzc/qU0kPyXvEz/M1wQ/3hLzPiHz3T51RMs+dca5PpYfqj5agps+lYKOPpxggj5u8m4+CaBaPt1sSD4TDyg+qNsMPpcV7D2IqsU9j7OlPWgNiz1nRGk9LZNDPdbxIz0GCwk9OnXlPL6AwDwXxqE8+D2IPD1uZTyBL0E86nAHPDsuvTtMa4Q7tdk6O2kXBDtXyL46cXiQOp6+WjrjRiQ68ar0OY2WtDnpvYA5VhU4Od96CTkAZcg498ySOGXPCzg7sl83O7JfNgAAAAA=","mean":9.749215555555555,"drift":-0.011216666666666666,"turns":33192.0,"steps":100000.0,"control":0.0,"weight":1.0,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT8BcGs/5RhlP0smXz+2M1k/sWZUP6yZTz+vEEs/rYdGP9QyQj/+3T0/Nbw5P3CaNT/tpjE/arMtPxrrKT9dhCI/L28bP5ynFD8pKg4/WvUHP4AHAj/xufg+HOPtPsuG4z6FoNk+ninQPicaxz5fbL4+th62Pg8vrj4smqY+kmyYPkhziz6uN38+2YRpPuqrVT5+jUM+fPMyPte5Iz4pxBU+4v8IPoij+j0eLOU9wI7RPXSnvz2RRK89IVmgPcU9hj2Pb2A9aXY7Pb7nHD31PAM9ZCrbPEfQtjwFZpg8WgZ+PCvlUzwrYTE8+LMUPEJ3+jus6tI79IKxO/C/lTs3KFY7xwsaOzjb3DpXRJw62zpWOgWaEzoWBMs55HWIOW20OjkXrww5WHvFOLkpeDjT0QQ4UwRpN6zFJzYAAAAA","mean":43.103949444444446,"drift":-0.46761444444444444,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ab212fc24927604e1ab25d13e46a6e21',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"y8tlP5aXSz8Swzo/fO4pPwO2HD+cfQ8/85cEPyRk8z6yF+E+P8vOPgBKvz6byK8+MZ+iPux1lT58TYo+90p+PutOaz7ULkg+9VMqPszzED6krvY9J+XRPd++sj3yTpg9G6mBPXanXD2a3Ts9UR0gPfWMCD1N2+g8XZHGPFdMqTy5QZA8ybtQPGtEFzz/sto77ZOeO3jdZTvxOyc7VUn1OpI8szpI9IM6rNY8Om1tBjrr8sI5WyyIOf0zQTmZWgI5eZC1OBbgPjgNmac3mVoCNwAAAAA=","mean":10.906004422067715,"drift":0.15120829892467388,"turns":75109.0,"steps":100104.0,"control":3.0,"weight":0.4,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('cfdbaab1eaccd129b78a6852388fe953',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"FbNkP8SJSz95Fzo/urgpPygAHD8nHQ8/G8cDP0g/8j7RQ98+62TNPhldvT6kTq4+a7GgPlDgkz6USIg+UNB6PmAsZz5JDEQ+ZjgmPkbqDD421e496WzKPaSGqz27dpE9LuR2PfFKUT3asDE9STUXPT3DAD2tN9s8oDO6PHK7nTz/f4U8a/c/PMpDCzyh7sk7bf6TO9JxWjtIFh87twLmOmRqpTqMDHA66BYrOg/C7zkmRaU5TfBpOYn1GzkW4L44qugwOLx23zYAAAAA","mean":10.75347860447357,"drift":0.06292788832947069,"turns":75238.0,"steps":100104.0,"control":0.0,"weight":1.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('cf8691941e20f2bd41c92da567f0dba1',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"pJpkPy1VSz9eyjk//1gpP3CBGz8yhQ4/6S0DP8gG8T63Ad4+Th7MPqYXvD4aDK0+TX6fPrbRkj7lZIc+olZ5Pp7lZT4NEkM+i4IlPjFfDD7I5+0965fJPfa6qj1clJA9b9h0PbBCTz0qSS89yTkUPeXg+jziXtQ81+GzPHRLmDzL8YA818M4PGc1AzxIOLo741WBOyV5NDvGtPw6UxezOplagjopIT06DzoDOm26tjlv4345L4w8OU5WCTkGe9g4P/GiOARSEDgNmSc3AAAAAAAAAAA=","mean":10.68459690810446,"drift":-0.06054370121740057,"turns":75185.0,"steps":100104.0,"control":0.0,"weight":1.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('a1daf81e2619af573bb3e1fb52908145',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"89ZlP/mtSz/X8zc/ozkkP3NvFD9DpQQ/aEXzPiVA3T5e/Mo+vbi4PjN9qT6FQZo+x5WNPgnqgD4SvWw+XKZXPkD9RT6goCU+l6YKPsQ66D3nb8I9LbqiPY0+iD3PQmQ90lE/PTh0ID22lAY9jqLhPPzsvDwc4508jq6DPMo3WzyWaDY8wNf9O8FArju7mm07150fO8+R0TpJNYo6Koo5Om28/zmuK7U5ClOBOcQXMTlrVvI4lHOeOKzFJzhNfYI3fSGVNgAAAAA=","mean":9.678662222222222,"drift":-0.08823555555555555,"turns":33313.0,"steps":100000.0,"control":3.0,"weight":0.4,"censored":0.0},"lone":{"tick":1.0,"survival":"juN4PxzHcT9ydms/ySVlP884Xz/VS1k/zIBUP761Tz+4LUs/sqVGP4BRQj9T/T0/H945P/C+NT8MzzE/Ld8tP8wZKj9puCI/IakbP9/nFD+rcQ4/nUUIPx9gAj+5ePk+8q3uPthe5D6DhNo+QRXRPn0MyD58Z78+sCG3Phg1rz6En6c+THOZPlJ9jD6+rYA+osFrPij5Vz7ZzUU+byI1Pi3fJT7C6xc+0C0LPmv5/j0Whuk989bVPdPLwz0zQrM92xCkPb9siT2EbGY9rkdBPb8NIj23Awg9nRrkPPQrvzw8ZqA8joyGPNo4YjzmIj48qKofPBV7BjzgouI75Rm/O5BfoTuqCGg7A8EnO7mI7zrbFas6gxlxOo4HKjqszew5+uWmOSd5ajmAOik5d//2OK4rtTi95Yg47N5ZOF3yITidC9Q3rMWnNgAAAAA=","mean":43.44094833333334,"drift":0.052996666666666664,"censored":0.0}}}');
CREATE TABLE estimates (
	sweep_id TEXT NOT NULL, 
	point_index INTEGER NOT NULL, 
	observable TEXT NOT NULL, 
	value DOUBLE, 
	stderr DOUBLE, 
	even_value DOUBLE, 
	odd_value DOUBLE, 
	bound TEXT, 
	PRIMARY KEY (sweep_id, point_index, observable)
)
 WITHOUT ROWID

;
INSERT INTO "estimates" VALUES('05197618d55a',0,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'l_p_eff',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'lambda_adv',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'lambda_decay',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'memory_number',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'mfpt',1.4223771228070177131e+01,2.04093068497141927331e-01,1.40882138888888874816e+01,1.44561552380952420548e+01,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'mfpt_independent',1.43944674461732802228e+01,4.37825518119188544785e-02,1.43582981663271311845e+01,1.44309152687352053594e+01,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'search_cost',1.58041902534113076761e+00,2.26770076107936334464e-02,1.56535709876543194241e+00,1.60623947089947116673e+00,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'speedup',1.18584601161109137734e-02,1.49362841674158201149e-02,1.88103265658350338185e-02,-1.74902068857130110757e-03,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',0,'xi',8.46377178339590474642e-01,4.40836184614508408419e-03,0.849960845477988,8.40608543660267160113e-01,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'censored',0.0,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'l_p_eff',3.01404545180541338922e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'lambda_adv',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'lambda_decay',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'memory_number',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'mfpt',9.74905555555555558555e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'mfpt_independent',9.75338204560760857475e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'search_cost',1.0832283950617282997e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'speedup',4.43588698958108373915e-04,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('05197618d55a',1,'xi',9.28368349333037135018e-01,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'censored',0.0,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'l_p_eff',1.33278302200801523902e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'lambda_adv',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'lambda_decay',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'memory_number',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'mfpt',1.09060044220677152536e+01,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'search_cost',1.21177826911863495418e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('92d1762d91ff',0,'xi',9.2112320617780052423e-01,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'l_p_eff',1.33260872969882981919e+00,6.02378224970185368984e-04,1.33251183752638491242e+00,1.33267656260400690904e+00,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'lambda_adv',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'lambda_decay',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'memory_number',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'mfpt',1.08058944841156048257e+01,3.04777182307215122047e-02,1.08375351539161179914e+01,1.07837460152552448993e+01,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'mfpt_independent',1.09213191871915249464e+01,1.23251122375613655912e-02,1.09335774003515435732e+01,1.08969653250138733826e+01,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'mfpt_split',8.00646535604446540901e+00,1.53646396159733099329e-02,8.0212144842341,7.97696709966519534873e+00,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'order',0.499011527639978,3.70581898972795129032e-02,5.43288153645058113916e-01,4.70215075126414694395e-01,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'search_cost',1.20065494267951167195e+00,3.38641313674684866358e-03,1.20417057265734639415e+00,1.19819400169502721098e+00,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'speedup',1.05687509995394668393e-02,1.94313229912830239855e-03,8.78415571762791724808e-03,1.03899853199251879232e-02,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',0,'xi',0.925165143073575,2.05346275045469039977e-03,9.23059350083323182367e-01,9.26697508078834220057e-01,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'l_p_eff',1.33305121736492826478e+00,2.29375995636186061354e-03,1.3327728822843580847e+00,1.33402630632071339533e+00,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'lambda_adv',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'lambda_decay',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'memory_number',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'mfpt',1.06540513914911212363e+01,8.72887623202444479231e-03,1.06536773184459594428e+01,1.06553606471491928435e+01,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'mfpt_independent',1.09128720495463760187e+01,1.60515549224878907585e-02,1.09276318297943433323e+01,1.08834889298496673148e+01,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'mfpt_split',8.01216942854117,3.26513664749741444603e-02,7.9962287583006190772e+00,8.04405076902227378354e+00,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'order',5.42097613778180220656e-01,2.13251833695380955957e-02,5.22625251537709445415e-01,6.179890024602153753e-01,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'search_cost',1.18378348794345789052e+00,9.69875136891650935049e-04,1.18374192427177327147e+00,1.18392896079435461231e+00,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'speedup',2.37170065662057893973e-02,2.00453540213465456615e-03,2.50698884822824208384e-02,2.09609514164890153864e-02,NULL);
INSERT INTO "estimates" VALUES('af4cb777720d',1,'xi',9.25206065383136766477e-01,1.00444186298852852594e-03,9.25364722706031872512e-01,9.24684505691104940972e-01,NULL);
CREATE TABLE lease (
	id INTEGER NOT NULL, 
	holder TEXT, 
	expires_at DOUBLE NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "lease" VALUES(1,NULL,0.0);
CREATE TABLE points (
	sweep_id TEXT NOT NULL, 
	point_key TEXT NOT NULL, 
	state TEXT NOT NULL, 
	point_index INTEGER NOT NULL, 
	checked INTEGER NOT NULL, 
	expected_chunks INTEGER NOT NULL, 
	chunks INTEGER NOT NULL, 
	revision BIGINT NOT NULL, 
	cpu_seconds DOUBLE NOT NULL, 
	params TEXT NOT NULL, 
	warnings TEXT NOT NULL, 
	error TEXT, 
	survival TEXT, 
	PRIMARY KEY (sweep_id, point_index), 
	CONSTRAINT points_sweep FOREIGN KEY(sweep_id) REFERENCES sweeps (id)
);
INSERT INTO "points" VALUES('af4cb777720d','4795ed431c47b6e4abef12e29cc4c925','done',0,3,3,3,8,0.75,'{"L":6,"N":4,"beta":0.30000000000000004,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":100}','["error bars from fewer than 8 chunks are rough"]',NULL,'{"format":1,"tick":1.0,"survival":"W6NkP0u0Sz9lQTo/qggqPwVYHD8+kA8/UkoEP65z8z4he+A+KrrOPpasvj4Rpa8+wQmiPjBOlT77uYk+Zb59Pgn2aT5tlEY+fX4oPiDqDj5bX/I9q33NPV5Crj12wZM9kpd6PWZHVD3xsjM94/MXPYg9AD2II9g8nSG2PLJNmTy8GoE8WkM3PMHDAjwvVrs7Mz+HOwviRDt1cQ87KPfPOksmlzpj7F060mMlOrN8+DmaV7w5ViSROWzxXzklJDI5OEQOOfeGrDihMF8458kpOBYwBjgpj+A3J760NyXtiDdIODo3iCzFNgdELzUAAAAA","stderr":"R/GkOo8rHjlLAuc5C3WbORsybTnUhrU5yTktOU9uqTnuQVs5FJarOYmoejmDqqU51vt/Of/mkDmT/LQ5mCW2OSdvBTqQnCM6qjkwOqKQPDrcHUk6ieI9Ot8YLjpqAyg682cmOv72Jzp/0iE6vWAaOiazFDpENBM6zEUSOh+pFzrYhxg6zaMKOo3U4jkyOLE5YNOYOVI0hDldg1c5Za0kOSbs3zgYLI44icU3OBgz8zcLaq83+CODN0aFvzft/f83v8UPOP9RHTiCEiw4+/cSOCpO6DfAYMI3VXOcN9cLbTcDMSE3XayqNqm1FzUAAAAA","fit":{"xi":0.925165143073575,"scale":10.823713370304564,"offset":1.0}}');
INSERT INTO "points" VALUES('af4cb777720d','78576a840017c038ffcd70ef32ba15fb','done',1,3,3,3,10,0.75,'{"L":6,"N":4,"beta":5.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":100}','["error bars from fewer than 8 chunks are rough"]',NULL,'{"format":1,"tick":1.0,"survival":"yRhlPyNkSz8eCTo/HkkpPxCfGz9lbg4/tS8DPzWj8D6Py90+m5HLPs+vuz6LWqw+Ru6ePsH8kT46pIY+gVp3PuEjZD44Q0E++6sjPnOcCj5q0uo9BN/GPZNnqD3HmI49SmhxPVpXTD1U9yw9Jm0SPeoS+DxyPtI8sVCyPKBKlzxIRYA89tc3PFETBDwxBL07RnaHOwdQQzu+iA47IyDROjyFmjoSxGQ6gv0pOqUl/zmLRME5VDSWOY2TZjmq6DA5Fp8GOTaqizjd5wM4DGVdN712XzYAAAAA","stderr":"MAL+OiNaKTnpP1U6E0y7OWu+EjqhTNI5CDDoOWIrzzmhJ8g557GgObmi1jlJFzk5+/nkObOaGzlpBuA5Alc8OWD65zmfreo5xmvuOVof4Tmu5sk5Zwa8OeMLsjm/7Ko5tvGsOc/QqDn0Q5k5sL2MOZgAfjnbmWg5twpOObx9KjmGnQY5iRupODOpqjjDxAM52+YtOWcVFjnnUfM4fHfuOGG+zjj/LYw4dE85OGa87zdjApk3/SegN2UInzc6p5U3izSgNy8QkDca8iw3nYF5NtkWIDYAAAAA","fit":{"xi":0.9252060653831368,"scale":10.700355438566103,"offset":1.0}}');
INSERT INTO "points" VALUES('05197618d55a','643b7b87ae60e93db41f2b19caa879cb','running',0,4,232,4,8,1.0,'{"L":6,"N":4,"beta":0.0,"l_p":1.0,"D_c":2.5,"alpha_c":0.1,"warmup":99}','["error bars from fewer than 8 chunks are rough"]',NULL,'{"format":1,"tick":1.0,"survival":"YsJkP52oSz/zHTw/Gm8tP8+iIj8hUxg/2UMPP2uXBj/lpv0+X8HuPgYw4T6lLtQ++0TIPtravD43ULI+zTSoPtvZnj4Pko0+VGF8PubzYD7Jj0g+1eAyPp+JHz4IQA4+MLz9PWRK4j2h2Mk9cRW0PVKpoD0KV489lM5/Pd5MZD2+u0s9lS4iPbobAT1W68w8BHOiPA+2gDz55ks8VLwgPATG/Dt0k8Y79lecOzShdTuDvz47xtoTO6165DpV+rA6HmqIOhlbLDrWb9Y5eOJ8OU6DETmHLaY48tg9OCgJ6DdiCYA37Sr7NpZRczbahjQ2PnjrNY/FWzUAAAAA","stderr":"543eOhIMYTmyIoc6cJwbOj5TlDqw9YE6fVPEOo2xvjr1DwA7dRcDO7JKIjtqkCU7jiBAOy8gQTuCBFY7iixWOwYqaTv5Q3U7KIN+O1zQgTujTII7JMmAO8ZGfzuKzHw71+50Ozg7azsMWmA7K05UO91wSDs6Hj47ufU0O+GULDs/LyM7pfIQO908+zoEL9c6Z3S1OsNnmDqzHn86AnBTOuJ6NDpViRw6HGb9OeRBxzmcuKQ5YTmJObZidDmza1s5jdhKOal5HTnmKf04LaHNOC+biTiXew84XeuQN8mMKDd6QfE2zC/JNpBxnzb+l2w23kwaNnoDkDUAAAAA","fit":{"xi":0.8463771783395905,"scale":13.400259612177987,"offset":1.0}}');
INSERT INTO "points" VALUES('05197618d55a','a1daf81e2619af573bb3e1fb52908145','running',1,1,4,1,6,0.25,'{"L":6,"N":4,"beta":0.0,"l_p":3.0,"D_c":2.5,"alpha_c":0.1,"warmup":109}','["one chunk gives no error bars"]',NULL,'{"format":1,"tick":1.0,"survival":"OrZkP9yrSz8/Ozc/52EkP/4IFD/B7wQ/mV7zPrVU3j5TxMs+0li6Pqixqj4RCZw+X++OPn2sgj71dm8+FvVaPi2bSD4YASg+RMcMPuH36z2tucU9wZ+lPWCqij2oD2g9BBxCPRm2Ij1mcgg9knnkPD8Ovzy96p88vQeGPGYiYTzpJD08nmsFPGqQvjvRrYg7ylRBO9GtCDua8r86sjyEOq4rNTq5Kfg5zlqoOZYuajkmcSU5UwTpOJRznjgXt1E4WSYHOGtWcjcAAAAAAAAAAA==","stderr":null,"fit":{"xi":0.9283683493330371,"scale":9.902367034730956,"offset":1.0}}');
INSERT INTO "points" VALUES('92d1762d91ff','ab212fc24927604e1ab25d13e46a6e21','running',0,1,4,1,6,0.25,'{"L":6,"N":4,"beta":1.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":100}','["one chunk gives no error bars"]',NULL,'{"format":1,"tick":1.0,"survival":"y8tlP5aXSz8Swzo/fO4pPwO2HD+cfQ8/85cEPyRk8z6yF+E+P8vOPgBKvz6byK8+MZ+iPux1lT58TYo+90p+PutOaz7ULkg+9VMqPszzED6krvY9J+XRPd++sj3yTpg9G6mBPXanXD2a3Ts9UR0gPfWMCD1N2+g8XZHGPFdMqTy5QZA8ybtQPGtEFzz/sto77ZOeO3jdZTvxOyc7VUn1OpI8szpI9IM6rNY8Om1tBjrr8sI5WyyIOf0zQTmZWgI5eZC1OBbgPjgNmac3mVoCNwAAAAA=","stderr":null,"fit":{"xi":0.9211232061778005,"scale":10.928514556947597,"offset":1.0}}');
INSERT INTO "points" VALUES('92d1762d91ff','cfdbaab1eaccd129b78a6852388fe953','running',1,0,0,0,0,0.0,'{"L":6,"N":4,"beta":2.0999999999999996,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":100}','[]',NULL,NULL);
INSERT INTO "points" VALUES('92d1762d91ff','cf8691941e20f2bd41c92da567f0dba1','running',2,0,0,0,0,0.0,'{"L":6,"N":4,"beta":3.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":100}','[]',NULL,NULL);
INSERT INTO "points" VALUES('92d1762d91ff','0d0b61d3493f235931bbe397f638f7cc','running',3,0,0,0,0,0.0,'{"L":6,"N":4,"beta":4.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":100}','[]',NULL,NULL);
CREATE TABLE schedulers (
	id TEXT NOT NULL, 
	host TEXT NOT NULL, 
	report TEXT NOT NULL, 
	pid INTEGER NOT NULL, 
	seen_at DOUBLE NOT NULL, 
	expires_at DOUBLE NOT NULL, 
	pid_space TEXT, 
	wanted TEXT, 
	PRIMARY KEY (id)
);
CREATE TABLE specs (
	sweep_id TEXT NOT NULL, 
	document TEXT NOT NULL, 
	PRIMARY KEY (sweep_id), 
	CONSTRAINT specs_sweep FOREIGN KEY(sweep_id) REFERENCES sweeps (id)
);
INSERT INTO "specs" VALUES('af4cb777720d','{"name":"finished","model":"lattice","params":{"L":6,"N":4},"sweep":{"beta":[0.30000000000000004,5]},"measure":["order","mfpt_independent","speedup","mfpt_split"],"stop":{"chunks":3},"priority":0,"seed":0}');
INSERT INTO "specs" VALUES('05197618d55a','{"name":"paused","model":"lattice","params":{"L":6,"N":4},"sweep":{"l_p":[1,3]},"measure":["mfpt_independent","speedup"],"stop":{"rel_error":0.002,"min_chunks":4,"max_chunks":4096},"goal":{"minimize":"mfpt","by":[]},"priority":0,"seed":0}');
INSERT INTO "specs" VALUES('92d1762d91ff','{"name":"half done","model":"lattice","params":{"L":6,"N":4},"sweep":{"beta":[1,2.0999999999999996,3,4,7,1]},"measure":[],"stop":{"rel_error":0.05,"min_chunks":4,"max_chunks":4096},"priority":0,"seed":0}');
INSERT INTO "specs" VALUES('32f91c8ba55b','{"name":"queued","model":"lattice","params":{"L":6,"N":4},"sweep":{"beta":[5,6]},"measure":["order"],"stop":{"rel_error":0.05,"min_chunks":4,"max_chunks":4096},"priority":0,"seed":0}');
CREATE TABLE sweeps (
	number INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	model TEXT NOT NULL, 
	state TEXT NOT NULL, 
	stop TEXT NOT NULL, 
	observables TEXT NOT NULL, 
	versions TEXT NOT NULL, 
	name TEXT, 
	error TEXT, 
	idempotency_key TEXT, 
	model_version INTEGER NOT NULL, 
	generation INTEGER NOT NULL, 
	points INTEGER NOT NULL, 
	opened INTEGER NOT NULL, 
	looked_at INTEGER NOT NULL, 
	done INTEGER NOT NULL, 
	failed INTEGER NOT NULL, 
	round_chunks INTEGER, 
	priority BIGINT NOT NULL, 
	revision BIGINT NOT NULL, 
	chunks BIGINT NOT NULL, 
	created_at DOUBLE NOT NULL, 
	progressed_at DOUBLE NOT NULL, 
	cpu_seconds DOUBLE NOT NULL, 
	forecast_seconds DOUBLE NOT NULL, 
	finished_at DOUBLE, 
	pace DOUBLE, 
	PRIMARY KEY (number), 
	CONSTRAINT sweeps_id UNIQUE (id), 
	CONSTRAINT sweeps_idempotency_key UNIQUE (idempotency_key)
);
INSERT INTO "sweeps" VALUES(1,'af4cb777720d','lattice','done','{"chunks":3}','["mfpt","search_cost","l_p_eff","xi","censored","order","mfpt_independent","speedup","mfpt_split","lambda_decay","lambda_adv","memory_number"]','{"chemosweep":"0.1.0","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}','finished',NULL,NULL,1,0,2,2,2,2,0,NULL,0,11,6,1800000000.0,1800000000.875,1.5,1.5,1800000000.875,2.0);
INSERT INTO "sweeps" VALUES(2,'05197618d55a','lattice','paused','{"rel_error":0.002,"min_chunks":4,"max_chunks":4096}','["mfpt","search_cost","l_p_eff","xi","censored","mfpt_independent","speedup","lambda_decay","lambda_adv","memory_number"]','{"chemosweep":"0.1.0","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}','paused',NULL,NULL,1,1,2,2,2,0,0,NULL,0,10,5,1800000000.875,1800000001.625,1.25,59.0,NULL,NULL);
INSERT INTO "sweeps" VALUES(3,'92d1762d91ff','lattice','running','{"rel_error":0.05,"min_chunks":4,"max_chunks":4096}','["mfpt","search_cost","l_p_eff","xi","censored","lambda_decay","lambda_adv","memory_number"]','{"chemosweep":"0.1.0","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}','half done',NULL,NULL,1,0,6,4,1,0,0,NULL,0,7,1,1800000001.625,1800000001.875,0.25,1.0,NULL,NULL);
INSERT INTO "sweeps" VALUES(4,'32f91c8ba55b','lattice','queued','{"rel_error":0.05,"min_chunks":4,"max_chunks":4096}','["mfpt","search_cost","l_p_eff","xi","censored","order","lambda_decay","lambda_adv","memory_number"]','{"chemosweep":"0.1.0","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}','queued',NULL,NULL,1,0,2,0,0,0,0,NULL,0,0,0,1800000001.875,1800000001.875,0.0,0.0,NULL,NULL);
CREATE INDEX sweeps_by_state ON sweeps (state);
CREATE INDEX points_by_key ON points (point_key);
CREATE INDEX points_by_revision ON points (sweep_id, revision);
CREATE INDEX points_by_turn ON points (sweep_id, state, checked, point_index);
CREATE VIEW results AS
        SELECT e.sweep_id, e.point_index, s.model, p.params AS params,
               e.observable, e.value, e.stderr, e.bound, p.chunks
        FROM estimates e
        JOIN points p ON p.sweep_id = e.sweep_id AND p.point_index = e.point_index
        JOIN sweeps s ON s.id = e.sweep_id
        WHERE s.state <> 'deleted';
COMMIT;
