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
INSERT INTO "chunks" VALUES('2728f7b8a8b9031ee2a618d3d0dffc32',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"lxx0P5alaD8ALWA/b/RXP2OzUD/BoEk/qhxDPxfFPD9dyjY/+fkwP0hyKz8fDyY/gecgP9TiGz+UEBc/cF0SPwPZDT+mNgU/6j76PhcL6z4TxNw+WWHPPknLwj5c77Y+oMCrPkw6oT46V5c+fg+OPutbhT7UWno+zfVqPm54XD66204+PQw2PmkzID4o/ww+HDb4PS5w2j33KcA92PGoPQivlD2n1YI9YGJmPV2OSj2u/jE9mlQcPQYrCT05vPA8DSvTPOxpojyxBHo8bPRAPIwbFDy41OE7CfCqO3WSgTuBsEQ7pasTO7jJ4DpIuKs67U6COigYQzoAIxI6kbDYOX4AoDkB/zo5uMngOHWSgTjI+yA4mLvjN/PopDeaLEw3ng6dNgAAAAA=","mean":29.540050120573962,"drift":-0.5720204751063447,"turns":75054.0,"steps":100146.0,"area_variance":0.03401990684776041,"control":-0.6666666666666667,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD8c/XQ/NvpxP3xIbz/Blmw/NhBqP66JZz+DIGU/VbdiP/ljYD+aEF4/q85bP7+MWT8lWVc/iyVVP2f/Uj8EwE4/QJlKP2iJRj9Xj0I/HKo+P1LZOj+SGzc/S3AzP0jXLz+7Tyw/jNkoP4l0JT/1ICI/Id4ePzqrGz8AiRg/unQSP2+dDD8w/wY/yZgBP6DT+D594+4+UlblPior3D7sXdM+f+bKPhHEwj7O8Lo+HmyzPqExrD4uPKU+goyePm/0kT6jXIY+0mZ3PnHJYz4islE+FQtBPhK6MT7vniM+76QWPt+2Cj5zf/89/EPrPVmb2D0Sacc9PZa3PQoCqT0jWo89ATxzPSFdTj2Z7y49kFoUPcGG+zwbsNU8K0m1PJAymTws9IA8Br9YPJHoNTyl0xg8n8kAPPId2Ttya7c7s/aCO+i5OTvV7AM743y8OpPjhToAqD46uC4JOpLUyznA6qI5YB+BOQj8RzmLnRM5PqjHOBXKdjg0qes3JX0aNwAAAAA=","mean":95.30770078360669,"drift":-1.4909197265117766,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ede813253f0fe53916e662e5eea89285',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"UFx0P6e4aD8EfGA/YD9YPyEsUT/aGEo/7L1DPwZjPT9Jkzc/k8MxP0ljLD8HAyc/vwMiP3gEHT/XWBg/Lq0TPx9NDz8b0QY/UrX9PhzG7j6UwuA+25vTPrI/xz6ZmLs+KZ2wPoVFpj6RhZw+OleTPgy0ij4tk4I+Dt51PhGBZz6b+1k+8k9BPu52Kz4TChg+HNgGPkU07z3EAtQ96OS7PaCHpj1CrJM9WfmCPaCQaD0bVk49PuY2PXoKIj3Paw899/j9PFVjxzxlFZ08viR4PEbIQzxbeRk8HOvvO9wvvDunNJQ7AtZpO3VNNztGmgw72L7VOmQhpjraY4E6hMxHOp68GDrCGrY5UTJcOabF9DjF7Gs4e2bQN4sPZDfed8w2AAAAAA==","mean":30.674175578988418,"drift":0.27640931556368875,"turns":74808.0,"steps":100002.0,"area_variance":0.024558734121628473,"control":2.0,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD/g/nQ/vf1xP4BObz9Dn2w/fxxqP7yZZz+6NGU/uM9iP4uAYD9eMV4/ePRbP5W3WT/kiVc/MVxVP2o8Uz/aCU8/JvBKPxbtRj8R/0I/JCU/PxdfOz8rrTc/Qg80PwuEMD//Ci0//KMpP8ZNJj/dByM/MNIfP4ytHD8imhk/l6ITP5vmDT+WYwg/hBgDP/IH/D58RPI+UuHoPgrd3z5eNNc+keHOPivexj4CK78+wcW3PvaosD5l06k+xj+jPvXQlj7AVYs+5rmAPp7ebT7TzVs+yxxLPgavOz5rZS0+7EAgPiQcFD4Z4gg+xf78PbnH6T3NAdg9A5XHPfdYuD2wIJ09Yf2FPaN1ZD2m1UI93GgmPYhLDj2lFPQ8xqLRPC2VszxNhJk8PKWDPKILYjwEHEI8r3wmPCp0DjwrMPQ7uceyOzVjgTs/Vzs7Qj4IO2Eaxjo4oZA65pZWOgIOITqyne85hLuzOUw3iTnYDVs5Dk8vOaJdBTlv2LY43bWEOJmBSjgukCA4hj3tN69amTez7wo3AAAAAA==","mean":98.2395875,"drift":1.42722625,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ede813253f0fe53916e662e5eea89285',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"CiB0Pxu/aD+fWmA/iD1YP9kSUT9BIEo/hLhDPymBPT9kpjc/OPUxP6qMLD/CSCc/g0AiP0ZYHT9HoRg/1QkUP/2eDz9oKgc/InX+PoSS7z60kOE+7F7UPsryxz4cQrw+WUexPm34pj5GRJ0+bySUPpeKiz7kcYM+1px3PjlHaT7+wls+b/RCPhLnLD5Xehk+2EIIPsbq8T1wr9Y9Yo6+PU00qT3EKJY9PyWFPYQYbD3pi1E9MxM6PaxGJT0OwhI9UocCPQxezzybuaQ8sDyDPGwXUTyjKyU8SBoDPJ/z0TsKBag7uyqGOxfSVjvNLS47ZWIOO7Pe5zrZgrs6bOCXOm82eDr7tSg6XebeOWzglzlAZm05f9c2OSSoBzkSub04ksaAOPORRjgMHSc4JKgHOHtm0DetfJE3vSUlN4NIHTYAAAAA","mean":30.915336068278634,"drift":-0.07039218590628188,"turns":74910.0,"steps":100002.0,"area_variance":0.035826354531154125,"control":-0.6666666666666667,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD/8/nQ/+f1xP+xMbz/gm2w/wRZqP6KRZz+AKGU/W79iP9ZrYD9PGF4/vtZbPy2VWT9HY1c/YTFVP80MUz8E0E4/PaxKPwCgRj8TqUI/uMY+P7v4Oj+2Pjc/lpgzP9YFMD94hSw/uRYpPw+5JT+vayI/bi4fP7MBHD8U5Rg/O9wSPwETDT9GhQc/NDECP0ko+j7MUfA+h9zmPsTC3T7WBdU+KKHMPuOTxD4c2bw+c2i1PplBrj5NYac+csSgPotUlD6s3Ig+Qol8PioAaT6B+FY+8k1GPtTlNj6Vqyg+q4QbPgBSDz4GDQQ+k2/zPRV04D3eAs89L/q+PccpsD0v+pU9p7N/PZNSWj1znTo9NpMfPXKKCD31hOk8EsLHPLraqjzm6JE8bqN5PLd/VTxhjjY8k4wcPDDYBTwXDuQ7TfilOyEfdDsjvjM7JEUEO/a0wzpKtY861uJTOqciFTr4cMk5JuSDOYWUHzlSLLc4DjJJOKMG0zcoLHE3f4eiNgAAAAA=","mean":96.8712753125,"drift":1.858018125,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ede813253f0fe53916e662e5eea89285',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"NSF0P6zAaD8OZGA/205YP0svUT8jREo/WuRDP2uzPT9z4jc/0zwyP8/eLD/HpSc/BaciP6DJHT9yHRk/cZAUP/UtED+izgc/geb/Pv4h8T6+NeM+iCDWPg/TyT57QL4+4VyzPm0eqT6WcZ8+xlOWPjq3jT6/nIU+EvF7PkWJbT409F8+Bx5HPo4lMT5jvB0+qHUMPmkV+j2Wn949/DjGPfiDsD1hM509ovSLPQ1ueT1NWV49MEpGPU/HMD1cqB09LIMMPTgQ4DxtA7M8wzSPPLkmZTyyPzc845ESPD486jtL9bo7e7KUO+jkaztCazs7J3MVO3JC7jqpTcA6HOOaOnWQeTpCrCM6Rn7ZOQWBkDm5tD45L7UEOb0lpTjzkUY4pJrEN0prFTdqvbw1AAAAAA==","mean":31.367072189806205,"drift":-0.4511192588648227,"turns":75046.0,"steps":100002.0,"area_variance":0.02681522199109118,"control":-0.6666666666666667,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD+gAHU/PQFyP5lSbz/0o2w/uiBqP4CdZz8WOGU/qNJiP1mDYD8KNF4/j/ZbPxe5WT+ni1c/OF5VP349Uz+0CE8/KuxKP1/mRj/d9UI/Wxk/PwdQOz/jmTc/tvYzP/NlMD++5yw/rnspP4whJj/32CI/yqAfP6t4HD/8YBk/MGETP8GcDT9GEQg/NL0CP3c++z65avE+i/3nPjPz3j5QQtY+7eTNPrnZxT6THb4+tq22PpaJrz6nrqg+0hiiPq6wlT7BP4o+1nN/PtgBbD6rCVo+gmJJPpn1OT5Puys+dpoePriBEj6/YAc+uCP6Pa8l5z1gsNU9c53FPd6rtj0bL5w9B1+FPWSvYz2WW0I9NQcmPenUDT1+dPI83uXOPLqDsDzO/JY8T12BPPzjXTzqWz487+EiPJMdCzydhe077BesO7yReTv76DQ7svQBO/fpuDourYY6JNFLOjSdHTrY8PQ5IjfDOQB0mDkW3mU5nDMiOQqd1zjGFoI4xvkbOB7hNDcXt1E1AAAAAA==","mean":97.807786875,"drift":-1.1236725,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2728f7b8a8b9031ee2a618d3d0dffc32',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"L1B0P1+gaD8gRmA/2etXP/G9UD8JkEk/iCBDP/+wPD/pxzY/y94wP/tlKz8y7SU/99MgP8S6Gz8V+RY/VzcSP77CDT/0IgU/oB/6Pv/76j4+xdw+GmvPPmzlwj7zKbc+Ry2sPrjeoT5NL5g+OBiPPgeThj5vLH0+CDJuPsweYD4x2lI+Ka06PjpmJT4VkBI+fucBPgdN5j1PFMw9Dda0PbtroD3DYY491c18PaV9YD3KcUc9Xm8xPaXiHT3Wigw9yf/5PMDjxTxueJw8fSR3PIKlQzzh6ho8Nkj0O5vqwDv0m5g7JDZyO98GQDsZnxk7XNb4OmCtyDoU7KA6k3Z/Oj7ATjoF4Qs6sFvCOZrXjTkvI045KSYYOc/41jiAcYg47ZXrN/RZjTYAAAAA","mean":30.192611287520222,"drift":0.47942847193098076,"turns":74949.0,"steps":100146.0,"area_variance":0.03585557345112814,"control":2.0,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD/p/XQ/zvtxP1hJbz/elmw/+xBqPxeLZz8ZI2U/HrtiP+9oYD+/Fl4/INZbP36VWT9lZFc/TTNVP9EPUz911U4/ybNKP1epRj+YtUI/utc+P1sOOz+vWDc/w7UzP1MlMD8Xpyw/RDopP6PeJT/0kyI/CVofP/kwHD+/Fxk/QxITP95KDT8wvQc/jWYCP+6J+j4hr/A+qjbnPo8g3j5iZ9U+RAvNPj0HxT5hVL0+Ee21PtDQrj7e+6c+fWmhPkAElT5AjYk+Wet9PgZkaj7UY1g+frNHPgpEOD44ASo+F+McPj3DED7gkwU+ZaL2PbrA4z2zZdI9uFvCPcCNsz2SJJk9op+CPXbgXj0LJz49FD8iPWdPCj3WmOs86MnIPEg4qzwAUZI8i4J6PNYWVzyq7Tg8lscePDgoCDz9KOk7gEOpO7Z7cjsyIy472hn5Opt5rjqI1W86VAQiOoP82TlUY5I5t0o3OSk53zjCNoU4+FM1OMduCzhd+Ow3LBPDN5SRXjdB81s2AAAAAA==","mean":97.22030198074195,"drift":-1.9872732584853268,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ede813253f0fe53916e662e5eea89285',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"/F50P/i9aD/Lf2A/rkFYP30yUT9MI0o/4NBDP21+PT+8tjc/C+8xP5GQLD8PMic/WC0iP6AoHT84eRg/18kTP/JjDz+B3AY/6q/9PqOc7j5NbeA+hw/TPtJ4xj7Knro++HuvPkEEpT7PKps+PuWRPowpiT6b84A+33VyPuDtYz7+RlY+mmc9PolXJz472RM+V6oCPhLw5j39Gcw99Xm0PXybnz0XJ409Spp5PcrEXD1ZM0M9bZEsPRhnGD2GjQY97bLtPNEHuTyKe4889HFfPMMXLzyVCwo8gMzaO0zXrTvIc4o7BWVdO9BXMTubbg07poPfOmEVsDqizok6UTJcOsbNMTraBuY5uteZOQM7WjlUeBI51GrPOPcCrTgQjo04PRhiOFajQjhvLiM4iLkDOEGJyDdzn4k3SmsVN2q9vDUAAAAA","mean":30.34772117057659,"drift":-0.42848611777764445,"turns":74790.0,"steps":100002.0,"area_variance":0.03781428441356193,"control":2.0,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD9d/3Q/u/5xPy9Obz+inWw/WhhqPw6TZz/jK2U/uMRiPw10YD9hI14/Q+RbPyGlWT9SdVc/gkVVPyojUz8N604/IstKPzbCRj8Oz0I/JPE+P1soOz97dDc/T9UzP/RJMD+30Sw/YWwpP3UZJj/51yI/lqcfP5mHHD/Tdhk/1IITP3TJDT/aSQg/pQADP5zW+z4VEfI+ka3oPgWo3z53+NY+6J7OPv+Vxj7i2L4+lWW3Ph86sD7CUqk+8a6iPt4rlj79n4o+qvF/PvZAbD5R91k+WQtJPt5lOT7q7Co+15cdPmdVET6WCQY+21D3PdEi5D1McdI9DDzCPWtIsz0Swpg9VROCPfNxXT01mDw97logPZj6Bz2QSeY8MA3DPIE+pTzmy4s8sDhsPC2VRzweMyg838MNPCdO7jvK4Mg7e2uQO/s6UDupnxc7S83eOvXzpjrguXc6huY6OlzJDjpeLuI5HuG0OazijTkpBV05iQwrOR4bATlSLLc4jL6COPrt6zc7qho3AAAAAA==","mean":97.335968125,"drift":-1.13875375,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2728f7b8a8b9031ee2a618d3d0dffc32',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"vVB0P3mhaD+qQGA/0t9XP7WvUD+Yf0k/PgZDP9SMPD/DnTY/sq4wP+UxKz8PtSU/GpkgPzN9Gz8TuhY/7PYRP/CCDT9M4AQ/5475PpJe6j7BHdw+i73OPlouwj6cZrY+61arPlrxoD7pK5c+FPqNPnhShT78X3o+CRhrPqrCXD6dTE8+GsE2PrwfIT61KA4+6xD7PZjy3T1jMcQ9BGStPQBvmT390Yc9O6FwPaHsVD0sNjw952AmPXAWEz1w/gE9JunlPF3VszybbI08b8NePIjLLjzBYwg8xqTTOy3HojtMT3o7fMZBO7NIFDvTL+Y6jQu1OgICjzr3+1w6iN8mOmmJ+zlP3Iw5xMQROSkmmDhuzt83mizMNgAAAAA=","mean":29.75914602180816,"drift":-0.01606872715834881,"turns":74676.0,"steps":100146.0,"area_variance":0.03363263650359473,"control":2.0,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD8S/XQ/IfpxP8xHbz91lWw/sw5qP/GHZz9vHmU/7rRiP21hYD/sDV4/8MtbP/SJWT9vVlc/5yJVPzH8Uj+xu04/YZNKP/GBRj9hhkI/n54+P2nKOj8nCjc/LV0zP4rCLz/3OSw/PcMoPzheJT8TCiI/LcYePwSTGz9ucBg/r1kSP7B+DD9j3wY/RHoBPwGc+D7Gru4+7ijlPh8I3D6TQ9M+s9TKPua5wj6y7bo+enGzPqZDrD4PX6U+NcOePsdRkj5/1YY+6HN4PjrpZD5m4FI+pz9CPuftMj5xyyQ+ZNYXPq/pCz7+5AA+GYHtPSDU2j3snck92Ny5PfpRqz0RhpE9KfN2PcZoUT27NDE9vroVPcDM/Dx4nNU8MAK0PEC1lzwk1H88AaFWPH1eNDymjRc8gtf9O5vi0zvdY7E7NxN7OzGvMDtzN/Y6ksurOuklczqi0i46XAv7OaW1sjnHY3o5qNE1OXvq7zjS3pc4lCAuOCwTwzebtlY32uVwNgAAAAA=","mean":95.43169006083065,"drift":-1.4659069910302256,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2728f7b8a8b9031ee2a618d3d0dffc32',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":1.0,"survival":"RRt0P8OiaD//JGA/l+VXP2WYUD/Se0k/R+tCP76FPD/QgzY/e6kwP8gZKz9yryU/rYIgP1N4Gz8SoxY/a/ARPxFtDT+FzwQ/eXr5Pupc6j7MMtw+V+bOPnFlwj5gqLY+laGrPsdIoT7VkJc+dWuOPjjbhT4LnXs+p4BsPgJOXj5H9VA+cKM4PqclIz4sLBA+Xfz+PYSP4T1yacc9NEWwPcTTmz3wtIk9DStzPQ2BVj1s/jw9KVMmPUdkEj0yGwE9d8LjPL/VsDweG4g8Kw9RPKmXIDxHWvY7w8G9O5KvkzvEkmU7Bb00O0BKDTtwrdw6DU+qOsCNgjqQTUU6Zm4WOltz5TnhRXw5kPgGOVWEhDhCcPM37ZVrN0fDrDYAAAAA","mean":29.794733127134386,"drift":0.15723528024084837,"turns":75015.0,"steps":100146.0,"area_variance":0.03473246501025479,"control":-0.6666666666666667,"censored":0.0},"lone":{"tick":1.0,"survival":"AAB8PwAAeD8RAHU/HwByPyRPbz8pnmw/3RhqP5STZz8uLGU/y8RiP5dzYD9mIl4/mOJbP8qiWT94clc/J0JVPyEfUz+z5U4/McRKP/a4Rj8Rw0I/JuI+P3IVOz/tWzc/VbUzP+MhMD+ZoSw/LTMpP8TVJT8LiiI/EFAfP/smHD+nDhk/Bw0TP9ZFDT/Htwc/mmICP7SI+j7ytvA+HUjnPoU83j6PjtU+JzrNPs03xT69hL0+OR22Pj79rj5wJag+AJWhPpM2lT77x4k+AIZ+PmkYaz7RJFk+hJRIPlBSOT7tNCs+BS8ePpkpEj4lDwc+0oz5Pfti5j3cpNQ9PkPEPboYtT14FZo9PR2DPecZXz3nwT097UkhPc8gCT2QMOg8ownEPBSbpTxJGow8RY5tPFswSTwfDSo8v64PPJok8zvFxM07QOaSOzJGUjuOZhM7ClHKOiROiTpb+To6z1oEOh+HszkJbXg547U7OSZqDDkkAdk4p6KkODj0fzhuHEE4r7QOODSpazcQDjI2AAAAAA==","mean":97.15580113670416,"drift":1.0442982499950058,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('63d5d80fb0f4028300b080ace0cf8312',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":101.27917475920486,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('f99460f3b332396aa8cf5266091b172c',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":109.8457221406462,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('63d5d80fb0f4028300b080ace0cf8312',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":91.09439405451465,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('63d5d80fb0f4028300b080ace0cf8312',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":98.60488281004058,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('63d5d80fb0f4028300b080ace0cf8312',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":99.29517125690786,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('f99460f3b332396aa8cf5266091b172c',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.95484303435713,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('f99460f3b332396aa8cf5266091b172c',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":102.08780166151749,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":99.8765882359438,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.55315237362551,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":108.31003922125825,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',0,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":141.99537122429024,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":101.11939790678237,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.06143366267541,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":104.96090902585746,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":101.1417614635368,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":100.10873856461795,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',1,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":131.31414458946261,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',2,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":139.65296526014174,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',3,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":139.66925801851121,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',4,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.63562105627773,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',5,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":96.36094691417843,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',6,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":98.26388596568938,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',7,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":97.9962583602525,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',4,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":108.3620084364652,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',5,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":96.34389280622851,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',6,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":102.05839003348075,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',7,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":97.84245071266967,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',4,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":129.77285953664844,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',5,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":133.90771050391805,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',6,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":142.68077126526194,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('ecf1ca4374c66b01bddaee2923373bee',7,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":136.7711668880263,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',8,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":96.95070516675361,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('5f9050a7df149229012480f904304247',9,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":106.3592209941493,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',8,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":100.8314617400648,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
INSERT INTO "chunks" VALUES('2c78c2bcb2b280d34e732b01e5bc30b3',9,0.25,'here','{"chemosweep":"test"}','{"format":1,"runs":{"main":{"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":104.67201327593105,"drift":0.0,"turns":3.0,"steps":4.0,"censored":0.0}}}');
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
INSERT INTO "estimates" VALUES('96818b194e79',0,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',0,'l_p_eff',1.33333333333333325931e+00,0.0,1.33333333333333325931e+00,1.33333333333333325931e+00,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',0,'mfpt',9.75684057201669787708e+01,2.23119246676138338614e+00,9.9942028784622721103e+01,9.51947826557112364298e+01,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',0,'search_cost',9.75684057201669840964e-01,2.23119246676138673068e-02,9.9942028784622727322e-01,9.51947826557112408707e-01,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',0,'xi',1.1968753267607541435e+00,0.0,1.1968753267607541435e+00,1.1968753267607541435e+00,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',1,'censored',0.0,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',1,'l_p_eff',1.33333333333333325931e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',1,'mfpt',1.09845722140646202542e+02,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',1,'search_cost',1.09845722140646206987e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('96818b194e79',1,'xi',1.1968753267607541435e+00,NULL,NULL,NULL,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',0,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',0,'l_p_eff',1.33333333333333325931e+00,6.66133814775093924254e-16,1.33333333333333325931e+00,1.33333333333333325931e+00,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',0,'mfpt',1.02761066162164254938e+02,1.59618042552152150648e+00,1.02304552493825724464e+02,1.03217579830502785402e+02,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',0,'search_cost',1.02761066162164249604e+00,1.59618042552150569968e-02,1.02304552493825728909e+00,1.03217579830502792503e+00,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',0,'xi',1.1968753267607541435e+00,0.0,1.1968753267607541435e+00,1.1968753267607541435e+00,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',1,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',1,'l_p_eff',1.33333333333333325931e+00,0.0,1.33333333333333325931e+00,1.33333333333333325931e+00,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',1,'mfpt',1.01336842409850021336e+02,1.36163245297864943239e+00,1.02859687042356640063e+02,99.8139977773434,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',1,'search_cost',1.01336842409850014234e+00,1.36163245297865921623e-02,1.02859687042356640063e+00,0.998139977773434,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',1,'xi',1.1968753267607541435e+00,0.0,1.1968753267607541435e+00,1.1968753267607541435e+00,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',2,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',2,'l_p_eff',1.33333333333333325931e+00,0.0,1.33333333333333325931e+00,1.33333333333333325931e+00,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',2,'mfpt',1.36970530910782571252e+02,1.71940729720982221628e+00,1.38525491821585575277e+02,1.35415569999979567227e+02,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',2,'search_cost',1.3697053091078257303e+00,1.71940729720982468653e-02,1.38525491821585577945e+00,1.35415569999979568116e+00,NULL);
INSERT INTO "estimates" VALUES('98a6aad8282d',2,'xi',1.1968753267607541435e+00,0.0,1.1968753267607541435e+00,1.1968753267607541435e+00,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'l_p_eff',1.33534521321698251838e+00,1.04826053441730128804e-03,1.33465906815967549903e+00,1.33603206412825659121e+00,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'lambda_adv',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'lambda_decay',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'memory_number',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'mfpt',3.08260762519124611449e+01,2.14581242949666378683e-01,3.10206238843973096668e+01,3.06315286194276126252e+01,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'mfpt_independent',3.08707575484607232851e+01,6.50818596434887125523e-02,3.09436555543787150668e+01,3.07982437975224954129e+01,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'order',6.65903944712864515054e-01,1.74945345245795490229e-02,6.97115191295201719334e-01,6.37369139519666338955e-01,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'search_cost',1.44497232430839650518e+00,1.00584957632656041282e-02,1.45409174458112389061e+00,1.4358529040356693418e+00,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'speedup',1.44736637829900871565e-03,7.74761699212465123481e-03,-2.48737030708401363199e-03,5.41313911244167833558e-03,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',0,'xi',0.9296691648535,4.07902627237351819017e-03,9.25755469063102576221e-01,9.33722772263221534316e-01,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'censored',0.0,0.0,0.0,0.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'l_p_eff',1.33664337624376861057e+00,1.52078462440286043058e-03,1.33768783810859548388e+00,1.33560054413059137168e+00,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'lambda_adv',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'lambda_decay',5.0,0.0,5.0,5.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'memory_number',1.0,0.0,1.0,1.0,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'mfpt',2.98216351392591860758e+01,1.35874339428850743338e-01,2.9649598071191061166e+01,2.99936722073273109856e+01,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'mfpt_independent',3.06232172006523093452e+01,0.0832981584266406,3.04802096655814160888e+01,3.07683043868510743825e+01,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'order',6.48675234427986246998e-01,2.48397435487584519395e-03,0.652425384805766,6.44964693754211282339e-01,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'search_cost',1.3978891471527743473e+00,6.36910966072741502319e-03,1.38982490958708093664e+00,1.40595338471846775796e+00,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'speedup',2.61756319115957758469e-02,3.23558870524934131043e-03,2.72508491084393345005e-02,2.5176303828260526707e-02,NULL);
INSERT INTO "estimates" VALUES('fa7bd133f095',1,'xi',9.35080313673689933473e-01,4.44982745778135183739e-03,9.39991199184695203072e-01,9.30310793428125393234e-01,NULL);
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
INSERT INTO "points" VALUES('fa7bd133f095','ede813253f0fe53916e662e5eea89285','done',0,4,4,4,7,1.0,'{"L":8,"N":3,"beta":0.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":191}','["error bars from fewer than 8 chunks are rough"]',NULL,'{"format":1,"tick":1.0,"survival":"Iz90P5q9aD+fbmA/XENYPzAoUT8iKEo/6spDP4KFPT+3tDc/KvkxP9WXLD/oSCc/KEYiP8BTHT8ypBg/UwQUP4GfDz+qKQc/OHD+PtCF7z6VfeE+tkrUPpffxz5+Lrw+Vy+xPijYpj6PGZ0+K+2TPtpHiz5bJYM+dfh2PtyPaD5z/lo+gDJCPsY2LD6Cxhg+vY4HPiKJ8D3yWtU9j0m9Pdj2pz3gC5U9GDiEPf+2aj2qW1A9RPU4PeMfJD3wmBE9HDgBPVr2yzx+E6E8Zh5/PIxHSjwR/B88/IP9O8GNyTuxaKA7XT1/OxHXSjt86CA7Zjv/OvoVyzrAwKE6vTCBOlIUTzrDnAY6YRWwOS5YaTmgYx45dKfeOLt+nzjNq104rXwROA5I1zezGKg31rCFN953TDcQjg03hEidNjinezUAAAAA","stderr":"NQONORCu3jdSBxE5mSt7OJxn5zgyaRk5PVMfOQn8hTlUBoc5zebIOfJAzjnjxQg6CcIKOhGBKzodLyw6Hz9KOooUSjqM12k6j+yEOjKHkzpo9Z46JgqrOg2Dtzp9iMQ6jqLQOiLy2zrO3OQ6tezsOrAR8zrekfg6VXb8OgaR/zqMnAA7Q7UAO9F2ATtqhwI7e0gBO+Ce/Dp1evQ6wnDqOoSp3zrKNNQ6RhXIOlPDvDqgu7I6OoOpOmHZoDo6xpg6cKKPOqo6gjoIam06aOpSOgPVNTp6nhg643v+Obfq0jnKb6w5iqOJObf1WzlPyDw5ql4rOSr2FDlj/wI5gCfiOD1pxTiaPZc44xZYOPq2JTjo7Bc4TCgDON2VxzfhLZY3i+dtN3q6TzdEYTs3+2caN9cv7DZjlKM2ixE2NgEbGjUAAAAA","fit":{"xi":0.9296691648535,"scale":30.098897028095433,"offset":1.0}}');
INSERT INTO "points" VALUES('fa7bd133f095','2728f7b8a8b9031ee2a618d3d0dffc32','done',1,4,4,4,9,1.0,'{"L":8,"N":3,"beta":5.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"warmup":191}','["error bars from fewer than 8 chunks are rough"]',NULL,'{"format":1,"tick":1.0,"survival":"MjZ0P4yiaD8yNmA/bOlXP1yuUD8Ni0k/rgtDPyqiPD/2rDY/PMwwP/xIKz802CU/0LUgP8ikGz+02RY/CB8SP/CiDT9bAgU/+tn5PqSw6j54dtw+FRzPPiCRwj4TyrY+mrmrPslUoT7RkJc+UGOOPijHhT4SYXs+ITBsPvrpXT70fVA+fAc4PsJ3Ij4IeQ8+mIT9PdQP4D1H9sU9R9yuPWKXmj2Wr4g9H79xPWyeVT1EqTw9Ap4mPRgiEz2lAAI9nbXlPDI+szygwIs84fpZPBDJKTyI2QM8sifMO/Q8njuecnU7Uhk/O6x/FDvvdOg6+Z+2Ok7yjjoskV06MkcqOrjPAzoyEKA5ZHZDOddm9Tj8ZJg4YLhJOKB/BTgT96E3ymwJN/RZjTUAAAAA","stderr":"Ma1yOcnqjzeW6/s4MVCNOJdg/TgGYQc5pRtEOSEgcDn46og5UjWbOd0+qDmFErg5fq++ObH0zDlpUM45VvrROerDzDlDjcg5+1HHOe3Zvzm1ZLU5UJ2uOUbdqznLv6k5Ue+xOYgxxznY6OI5dD8COueIFTqNpyo6wS5BOsmhVjqFSWg6Q96EOqHNkzosT5w6WPSgOn1mojquWaE6zNefOuJ+nDpU4Zg6YmiTOqOojzqvNIw6LPGJOpSYhzo4LIQ6e4t+OrooaTpnN1E6v4s3OrcwIzpUERE6SQL8OV161jltN7Y5VNqcOVGpgzlgNmA5LftEORMCLDndkxM5jqH3OLGF1jiqbaQ4iJWBOObgVjjmky04uNcIOKSwyDfiLYI3XI7hNvRZjTUAAAAA","fit":{"xi":0.9350803136736899,"scale":29.25565314563893,"offset":1.0}}');
INSERT INTO "points" VALUES('96818b194e79','63d5d80fb0f4028300b080ace0cf8312','done',0,4,4,4,7,1.0,'{"L":10,"x":0.0,"y":1.0,"noise":5.0,"censored":0.0,"tag":0.0}','["error bars from fewer than 8 chunks are rough"]',NULL,'{"format":1,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}');
INSERT INTO "points" VALUES('96818b194e79','f99460f3b332396aa8cf5266091b172c','failed',1,1,4,1,9,0.25,'{"L":10,"x":0.0,"y":2.0,"noise":5.0,"censored":0.0,"tag":0.0}','["one chunk gives no error bars"]','chunk 2 (raised, after 3 attempts): ArithmeticError: as planned','{"format":1,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":null,"fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}');
INSERT INTO "points" VALUES('98a6aad8282d','5f9050a7df149229012480f904304247','running',0,10,44,10,25,2.5,'{"L":10,"x":0.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}','[]',NULL,'{"format":1,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}');
INSERT INTO "points" VALUES('98a6aad8282d','2c78c2bcb2b280d34e732b01e5bc30b3','running',1,8,28,8,18,2.0,'{"L":10,"x":1.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}','[]',NULL,'{"format":1,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}');
INSERT INTO "points" VALUES('98a6aad8282d','ecf1ca4374c66b01bddaee2923373bee','done',2,8,22,8,22,2.0,'{"L":10,"x":6.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}','["stopped early: clearly beaten in mfpt by point 1"]',NULL,'{"format":1,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}');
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
INSERT INTO "specs" VALUES('fa7bd133f095','{"name":"finished","model":"lattice","params":{"L":8,"N":3},"sweep":{"beta":[0,5]},"measure":["order","mfpt_independent","speedup"],"stop":{"chunks":4},"priority":0,"seed":0}');
INSERT INTO "specs" VALUES('96818b194e79','{"name":"failed","model":"bowl","params":{},"sweep":{"y":[1,2]},"measure":[],"stop":{"chunks":4},"priority":0,"seed":0}');
INSERT INTO "specs" VALUES('98a6aad8282d','{"name":"paused","model":"bowl","params":{},"sweep":{"x":[0,1,6]},"measure":[],"stop":{"rel_error":0.008,"min_chunks":8,"max_chunks":4096},"goal":{"minimize":"mfpt","by":[]},"priority":0,"seed":0}');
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
INSERT INTO "sweeps" VALUES(1,'fa7bd133f095','lattice','done','{"chunks":4}','["mfpt","search_cost","l_p_eff","xi","censored","order","mfpt_independent","speedup","lambda_decay","lambda_adv","memory_number"]','{"chemosweep":"0.1.0","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}','finished',NULL,NULL,1,0,2,2,2,2,0,NULL,0,10,8,1800000000.0,1800000000.625,2.0,2.0,1800000000.625,4.0);
INSERT INTO "sweeps" VALUES(2,'96818b194e79','bowl','failed','{"chunks":4}','["mfpt","search_cost","l_p_eff","xi","censored"]','{"chemosweep":"0.1.0","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}','failed','1 of 2 points failed; point 1: chunk 2 (raised, after 3 attempts): ArithmeticError: as planned',NULL,1,0,2,2,2,1,1,NULL,0,11,5,1800000000.625,1800000001.5,1.25,1.25,1800000001.5,2.0);
INSERT INTO "sweeps" VALUES(3,'98a6aad8282d','bowl','paused','{"rel_error":0.008,"min_chunks":8,"max_chunks":4096}','["mfpt","search_cost","l_p_eff","xi","censored"]','{"chemosweep":"0.1.0","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}','paused',NULL,NULL,1,1,3,3,3,1,0,10,0,27,26,1800000001.5,1800000003.75,6.5,20.0,NULL,NULL);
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
