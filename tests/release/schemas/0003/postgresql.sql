SELECT pg_catalog.set_config('search_path', '', false);
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.chunks (
    series_key text NOT NULL,
    chunk_index integer NOT NULL,
    cpu_seconds double precision NOT NULL,
    host text NOT NULL,
    software text NOT NULL,
    tally text NOT NULL,
    sweep_id text
);
CREATE TABLE public.estimates (
    sweep_id text NOT NULL,
    point_index integer NOT NULL,
    observable text NOT NULL,
    value double precision,
    stderr double precision,
    even_value double precision,
    odd_value double precision,
    bound text
);
CREATE TABLE public.lease (
    id integer NOT NULL,
    holder text,
    expires_at double precision NOT NULL
);
CREATE TABLE public.points (
    sweep_id text NOT NULL,
    point_key text NOT NULL,
    state text NOT NULL,
    point_index integer NOT NULL,
    checked integer NOT NULL,
    expected_chunks integer NOT NULL,
    chunks integer NOT NULL,
    revision bigint NOT NULL,
    cpu_seconds double precision NOT NULL,
    params text NOT NULL,
    warnings text NOT NULL,
    error text,
    curves text,
    reused_chunks integer DEFAULT 0 NOT NULL,
    reference_seconds double precision DEFAULT '0'::double precision NOT NULL,
    seconds_to_go double precision DEFAULT '0'::double precision NOT NULL,
    coords text DEFAULT '{}'::text NOT NULL,
    given text DEFAULT '{}'::text NOT NULL,
    seed bigint DEFAULT '0'::bigint NOT NULL,
    sampling text,
    location text
);
CREATE TABLE public.sweeps (
    number integer NOT NULL,
    id text NOT NULL,
    model text NOT NULL,
    state text NOT NULL,
    stop text NOT NULL,
    observables text NOT NULL,
    versions text NOT NULL,
    name text,
    error text,
    idempotency_key text,
    model_version integer NOT NULL,
    generation integer NOT NULL,
    points integer NOT NULL,
    opened integer NOT NULL,
    looked_at integer NOT NULL,
    done integer NOT NULL,
    failed integer NOT NULL,
    round_chunks integer,
    priority bigint NOT NULL,
    revision bigint NOT NULL,
    chunks bigint NOT NULL,
    created_at double precision NOT NULL,
    progressed_at double precision NOT NULL,
    cpu_seconds double precision NOT NULL,
    forecast_seconds double precision NOT NULL,
    finished_at double precision,
    pace double precision,
    bundled boolean DEFAULT true NOT NULL,
    reused_chunks bigint DEFAULT '0'::bigint NOT NULL,
    plugins text,
    curves text,
    search text
);
CREATE VIEW public.results AS
 SELECT e.sweep_id,
    e.point_index,
    s.model,
    (p.params)::jsonb AS params,
    e.observable,
    e.value,
    e.stderr,
    e.bound,
    p.chunks
   FROM ((public.estimates e
     JOIN public.points p ON (((p.sweep_id = e.sweep_id) AND (p.point_index = e.point_index))))
     JOIN public.sweeps s ON ((s.id = e.sweep_id)))
  WHERE (s.state <> 'deleted'::text);
CREATE TABLE public.schedulers (
    id text NOT NULL,
    host text NOT NULL,
    report text NOT NULL,
    pid integer NOT NULL,
    seen_at double precision NOT NULL,
    expires_at double precision NOT NULL,
    pid_space text,
    wanted text
);
CREATE TABLE public.series (
    series_key text NOT NULL,
    sweep_id text NOT NULL,
    trajectory_key text NOT NULL,
    measure text NOT NULL,
    cpu_seconds double precision DEFAULT '0'::double precision NOT NULL
);
CREATE TABLE public.specs (
    sweep_id text NOT NULL,
    document text NOT NULL
);
CREATE VIEW public.study AS
 SELECT e.sweep_id,
    s.name AS sweep_name,
    s.state AS sweep_state,
    e.point_index,
        CASE
            WHEN (p.point_index < s.opened) THEN p.state
            ELSE 'running'::text
        END AS state,
    s.model,
    s.model_version,
    p.seed,
    (p.coords)::jsonb AS coords,
    (p.given)::jsonb AS given,
    (p.params)::jsonb AS params,
    e.observable,
    e.value,
    e.stderr,
    e.bound,
    p.chunks,
    (p.warnings)::jsonb AS warnings,
    ( SELECT NULLIF(min((q.point_index + 0)), p.point_index) AS "nullif"
           FROM public.points q
          WHERE ((q.point_key = p.point_key) AND ((q.sweep_id || ''::text) = p.sweep_id))) AS same_as,
    (p.location)::jsonb AS location
   FROM ((public.estimates e
     JOIN public.points p ON (((p.sweep_id = e.sweep_id) AND (p.point_index = e.point_index))))
     JOIN public.sweeps s ON ((s.id = e.sweep_id)))
  WHERE (s.state <> 'deleted'::text);
CREATE SEQUENCE public.sweeps_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.sweeps_number_seq OWNED BY public.sweeps.number;
ALTER TABLE ONLY public.sweeps ALTER COLUMN number SET DEFAULT nextval('public.sweeps_number_seq'::regclass);
INSERT INTO public.alembic_version (version_num) VALUES ('0003');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD/O/HQ/n/lxP5FHbz+GlWw/CRBqP4yKZz+5ImU/57piP6xoYD9yFl4//NVbP4SVWT+JZFc/kjNVP2gQUz9G1k4/XbNKPz+mRj8nrkI/Dso+P5z5Oj+cPDc/OpIzPyX6Lz9mdCw/ZAApP1GdJT//SiI/ngkfP9LYGz9kuBg/rKUSPx3PDD+QMQc/S80BP7c/+T4jUO8+AMblPs6f3D4+3NM+MXbLPqZnwz5vsLs+eEu0Prg1rT6CaKY+DN+fPmGJkz5ZLog+vHR7PiQ0aD42alY+SPlFPuzMNj5H2ig+dv0bPhghED6eNQU+5zr2PVuU4z2XVtI9nWjCPamfsz0BMJk9HoqCPZwWXj3BqDw9cVogPSelCD1N1ug80jrGPNHLqDwNiY88vOhzPKVmTzw+eTA8dCkWPMuE/zulSdk7lSucO/KYYTvwiiA7k8boOo47pTorwWI6mEwVOr/UzzmAYI457Q0+OcmODTkXt9E42iCTOCdmPTi5pdU38KIvNwAAAAA=","mean":96.740249375,"drift":0.05295875,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":74808.0,"steps":100002.0,"area_variance":0.03506718666914024,"control":2.0,"weight":0.5,"turn_rate":2.244195116097678,"step_rate":3.0,"shared_sites":0.030059398812023796,"tick":1.0,"survival":"WFx0P6+4aD8LfGA/aD9YPyEsUT/aGEo/9L1DPw5jPT9Ykzc/s8MxP3BjLD8mAyc/3wMiP5gEHT/vWBg/Rq0TPz5NDz9L0QY/obX9PnrG7j7ywuA+SZzTPiBAxz7omLs+WJ2wPsRFpj7ghZw+eVeTPku0ij58k4I+q951Po+BZz4Z/Fk+UVBBPot3Kz7QChg+mtgGPgI17z2/A9Q9ZuW7PR6Ipj3/rJM9FvqCPRqSaD0XV049vOY2PfgKIj3Paw899/j9PFlixzxqFJ08xiJ4PE/GQzxbeRk8LufvO8szvDuWOJQ7391pO3VNNztGmgw72L7VOmQhpjraY4E6hMxHOp68GDrCGrY5UTJcOabF9DjF7Gs4e2bQN4sPZDfed8w2AAAAAA==","mean":30.67434620057599,"drift":0.2767913391732165,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD+E/3Q/B/9xPw9Obz8WnWw/phdqPzaSZz8BKmU/zMFiP75uYD+uG14/ANpbP1OYWT8GZlc/tjNVP0kOUz/cz04/3KhKP/yXRj9QnUI/FLg+P8vmOj9PKTc/434zP9zmLz+PYSw/yu4oP1KOJT/NPiI/bP8eP2PQGz8ysRg/KqASP/vKDD8zMAc/T80BP95B+T7XVe8+stDlPvSo3D474NM+nW7LPgFWwz6sjrs+hBO0PvLirD4//KU+/lmfPsXhkj4tYYc+WIJ5PlXsZT6h3FM+zitDPkTDMz4EkyU+Pn8YPu9sDD7iQAE+PuHtPQfe2j3/Z8k9GEy5PQKAqj1FPpA929RzPY3ZTT36Ci49VUUTPUY5+TwJBNM8qA+zPIPdlzzsN4E8hfRcPLJgPTwVWiI8gEcLPDG07juwc8s7PR2TO+LdVjsWVxw7gzDiOkhupDrHwmo6gospOnVT+Tn7b7g5236DOee+MDlf5d44jmxmOBF/4jfa5XA3LKKSNgAAAAA=","mean":95.70671590636674,"drift":0.18639438540064326,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":75053.0,"steps":100146.0,"area_variance":0.033928702514904825,"control":-0.6666666666666667,"weight":1.5,"turn_rate":2.2483074710922053,"step_rate":3.0,"shared_sites":0.009306412637549166,"tick":1.0,"survival":"lxx0P5alaD/wLGA/SPRXPx2zUD9boEk/LRxDP4HEPD+4yTY/RPkwP4txKz9bDiY/xeYgPxDiGz/ADxc/jFwSPx/YDT/pNQU/kT36PuwJ6z4ow9w+rGDPPuvKwj4877Y+sMCrPlw6oT5ZV5c+zA+OPnhchT4uXHo+RvdqPkV6XD7v3U4+lw02PuI0ID6hAA0+zzj4PeFy2j2qLMA9TPSoPX2xlD0b2II9xmdmPUaTSj2XAzI9h1gcPXUuCT0mwPA8DSvTPOxpojyxBHo8bPRAPIwbFDy41OE7CfCqO3WSgTuBsEQ7pasTO7jJ4DpIuKs67U6COigYQzoAIxI6kbDYOX4AoDkB/zo5uMngOHWSgTjI+yA4mLvjN/PopDeaLEw3ng6dNgAAAAA=","mean":29.540176030495477,"drift":-0.5724276930681206,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD/A/nQ/gP1xP6xNbz/XnWw/yBhqP7aTZz9JK2U/28JiP/RvYD8NHV4/yNtbP4CaWT8faFc/uzVVP2ERUz/d1U4/5bJKP7WmRj8XsUI/09A+P9sEOz8MTTc/JakzP1wYMD/JmSw/XCwpP9LPJT+jgyI/B0gfP+wdHD9VBBk/MQITP/8+DT9Itgc/FmQCPwaN+j4htvA+DT3nPrAg3j60X9U+vfrMPrfuxD5YM70+4MS1PhKgrj4JxKc+Di2hPqTClD50TIk+WnB9PmvxaT7+/Vc+4XpHPkRMOD7uPSo+FD8dPmM0ET5JHQY+ccn3PaLu5D38jNM9yHvDPd2YtD2+TZo9AfuDPXHJYT2MvkA9wHgkPcR3DD1nD/A88RHNPOhqrzyL/ZU8CkuAPDD1WzzcLjw80LggPAfTCDyCyug7n46nO3PXcjus/zM75q4FOy+LyTqgFZg6bsBnOjMzMzoofgw6ONvcOU+SrjnBxYo5QmBlOSFZQDkR5CA5jL4COUGasTg421w4dcjNNz7LczckC5g2AAAAAA==","mean":97.4247984375,"drift":0.119448125,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":75076.0,"steps":100002.0,"area_variance":0.03883712318749114,"control":2.0,"weight":0.5,"turn_rate":2.252234955300894,"step_rate":3.0,"shared_sites":0.03213935721285577,"tick":1.0,"survival":"u2J0P3fFaD9LjmA/J1dYP3NTUT+/T0o/9QdEPyrAPT8PAjg/7EMyP4/yLD87oSc/xKwiP1W4HT86Fhk/JnQUP8YZED+Ppwc/Mmv/Pkx48D7fauI+cTPVPijFyD5hFr0+oBeyPs+3pz7J7Z0+lrOUPokBjD4lzIM+KBt4PrKCaT70vVs+fJNCPqlCLD4Wdhg+W/UGPgv57j0VqNM9EIW7PUYopj2JRZM955CCPd99Zz1JKk09Y/Y1PYh2IT3QTg89sUL+PBIgyDxXjJ080Kx3POGDQjwm8Bc8P9HrO7CbuDt/ZZA7CzxhO8SjLjsYcQc7UZHROuGgojraSHs6I8dBOiKcETqxcaI5GXgvOfORxjjOzjg43nfMN4NIHTcAAAAA","mean":30.78634614807704,"drift":1.2825577863442732,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD8QAHU/HwByPyNQbz8noGw/txxqP0aZZz+5M2U/Kc5iP9l9YD+KLV4/re5bP9KvWT8AgFc/LlBVP4otUz/e9E4/89NKP5jJRj9v1UI/qPU+P94oOz+ibjc/GcczPwsyMD/Eriw/9TwpP+fbJT/OiiI/+UkfP5QZHD9b+Rg/tOgSP2IWDT8cfwc/ziICP/H6+T5sG/A+4aLmPoGJ3T7Yx9Q+QV/MPvtLxD6Jh7w+MQ61Pu7frT6R+KY+4VegPhjgkz7qZ4g+lat7Pgc2aD5oS1Y+7cdFPoSSNj5Mjig+xqcbPk/ADz64wAQ+0zD1PUpe4j2u9dA9Z9XAPe/msT3opJc9c0uBPQ2OXD3PMTw9VHQgPXMuCT3XwOo86njIPPwYqzwe3JE8eEV4PJD3Ujxt/zI8jpIXPBBdADxRg9k7qtScO/FoYzsZrSM7cY/lOvfkoTqasWg6MCopOuiC+jnzPLg5+YOBOSTuMTlS8uo4F/GdOPeSRjhF9dY3aOgfNwAAAAA=","mean":96.843734375,"drift":-1.14900125,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":75046.0,"steps":100002.0,"area_variance":0.030652533824129326,"control":-0.6666666666666667,"weight":1.5,"turn_rate":2.251334973300534,"step_rate":3.0,"shared_sites":0.010809783804323958,"tick":1.0,"survival":"NSF0P6zAaD8GZGA/005YP1svUT8jREo/YuRDP2uzPT9r4jc/wzwyP7/eLD+3pSc/BaciP7DJHT+CHRk/kZAUPyQuED/Kzgc/wOb/Plwi8T4sNuM+BiHWPn3TyT7pQL4+f12zPhofqT5Scp8+klSWPga4jT6bnYU+q/J7Pp+KbT5v9V8+YR9HPgcnMT78vR0+w3YMPt4X+j2Jot497zvGPfCFsD1cNJ09nvWLPYdveT3HWl49rkpGPc3HMD3ZqB09qoMMPTQR4DxpBLM8vjWPPLAoZTyqQTc82pMSPCxA6jtL9bo7e7KUO+jkaztCazs7J3MVO3JC7jqpTcA6HOOaOnWQeTpCrCM6Rn7ZOQWBkDm5tD45L7UEOb0lpTjzkUY4pJrEN0prFTdqvbw1AAAAAA==","mean":31.367440619937604,"drift":-0.45056239500209994,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD8R/3Q/IP5xP7hMbz9Pm2w/5xVqP3+QZz8vKWU/4MFiP+twYD/2H14/ZOBbP8+gWT8zcFc/lz9VPykcUz+M4U4/s75KP0qyRj+uu0I/9No+P7QOOz/+VDc/YK0zPxMYMD/5lCw/mCMpP2TDJT8KdCI/UjUfP1UHHD/V6Rg/Kt0SP3ULDT8Ycgc/QBACP9HL+T7K4O8+Ol3mPjU73T7HdNQ+PwbMPrTwwz6XLbw+8rW0PveGrT5IoaY+NwOgPs2Mkz4OCog+fdx6PmtIZz4rMFU+7XVEPsYFNT7b0CY+TsUZPhXGDT5ivgI+yCTxPf5g3j2dEc09syS9PTqSrj36s5Q9VFJ9PYvDVz1Xsjc9x2McPRxCBT33BuM8wcrBPLt+pTw9YY08TUpxPAJITTxkQC48aK4TPBBA+jsiptQ7myCaO9OfXTvZ6x07PUTjOqSNozoXvGg6cv4mOrmq7Dl88rA5X+9+OSTuMTlsCfk4b/WcOEiKSDgkl/83IXamN5YmJTcAAAAA","mean":96.406340625,"drift":-2.42796625,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":74792.0,"steps":100002.0,"area_variance":0.038060144615904234,"control":2.0,"weight":0.5,"turn_rate":2.243715125697486,"step_rate":3.0,"shared_sites":0.030919381612367736,"tick":1.0,"survival":"/F50P/C9aD/Tf2A/rkFYP30yUT9cI0o/6NBDP3V+PT/Etjc/C+8xP4mQLD8HMic/UC0iP6AoHT9AeRg/18kTP+pjDz9p3AY/m6/9PjWc7j7ubOA+GQ/TPnN4xj5rnro+uXuvPjEEpT6vKps+H+WRPm0piT6L84A+v3VyPqHtYz7fRlY+mmc9PudXJz562RM+dqoCPpDw5j08Gsw9tnm0Pfqbnz2VJ409yJp5PcXFXD3XM0M9aZIsPRhnGD2GjQY98bHtPNYGuTyKe4889HFfPMMXLzyVCwo8gMzaO0zXrTvIc4o7BWVdO9BXMTubbg07poPfOmEVsDqizok6UTJcOsbNMTraBuY5uteZOQM7WjlUeBI51GrPOPcCrTgQjo04PRhiOFajQjhvLiM4iLkDOEGJyDdzn4k3SmsVN2q9vDUAAAAA","mean":30.347693046139078,"drift":-0.4268670876582468,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD/o/HQ/0vlxP5NHbz9TlWw/bw9qP46JZz+vIGU/0LdiP3lkYD8lEV4/KdBbPyyPWT/rXFc/qCpVP4AGUz/Myk4/9aZKP2WZRj/qoEI/27w+P9HsOj8KMDc/ToYzP+fvLz+tbCw/7/soP26dJT8KUSI/7RUfP97qGz+9zxg/BMkSP979DD+eawc/bBICPwje+T4N++8+zHzmPj9h3T7dnNQ+JDPMPr4dxD4XWbw+I+a0Pp/CrT5f5qY+/E+gPlvhkz7lXIg+5WN7PrOjZz5OelU+8c9EPgN/NT7xXSc+CkgaPlQ5Dj6NIAM+AdvxPTIT3z1ut809Kp29PS3Qrj3FU5Q9qAF8Pd9fVj05pzY9uvQbPZ5rBT3LduQ8zADEPJUvqDwcUJA8oBZ4PK+QVTxL8jc8dj0ePOMVCDwZxuk7g1+sOyl7fjtp5Do7l8YJOxgDyzoG/ZU6/yJdOmQLJTqJY/E5rNqqOaMKYDmLnRM5Y6y0OF2HPDh/scU3ttmGN089zDYAAAAA","mean":96.6123762660567,"drift":2.098899754280121,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":74968.0,"steps":100146.0,"area_variance":0.0337982744038484,"control":2.0,"weight":0.5,"turn_rate":2.2457611886645497,"step_rate":3.0,"shared_sites":0.025972080762087346,"tick":1.0,"survival":"yU90P5OfaD8ARmA/duxXP6K9UD+/jkk/2B5DP+GuPD+/xjY/jN4wP1RnKz8c8CU/99ggP9LBGz+5ABc/pz8SP4TLDT9TLQU/3Df6PpsX6z5E5dw+Eo7PPuEIwz4qTbc+blCsPhkDoj6cV5g+5kOPPvS+hj4vg30+EIduPvhyYD7NMVM+QQw7Ply8JT6O4RI+0zkCPoL75j2Mz8w9W5u1Pcw9oT20R489tbR+PRp7Yj1xf0k92oUzPeQFID3Tuw49SXv+PBBpyjwr56A832Z/PPAPSzxZSCE8MiD/O1jvyTv6G6A7qtF+O6qzSjsLLiI7T6UCO0tz0ToPLqc6KMOEOgpXVzoCDRA6vQ7FOZrXjTkvI045KSYYOc/41jiAcYg47ZXrN/RZjTYAAAAA","mean":30.263444745671322,"drift":0.33726119240908276,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD8M/HQ/FfhxP/lDbz/fj2w/uQdqP5B/Zz8tFGU/yqhiP29TYD8U/l0/qbpbP0J3WT9EQlc/Qw1VPxnmUj8tpE4/o3lKPytlRj/3ZUI/EXs+P82kOj984jY/CzMzP5aWLz/2DCw/epUoP38vJT+12iE/p5YeP+piGz9jPxg/7CcSPwtPDD9csQY/Tk8BP05M+D6oY+4+p97kPli62z5e9dI+rojKPhRzwj7es7o+dkezPlcorD78UKU+a7yePk1Qkj532YY+UX14PnXsZD7u+VI+5nNCPgxFMz6ESCU+cGIYPrSNDD6vqgE+kD7vPRWt3D12css965i7Pa8GrT3kFJM9oBp6Pc6nVD0ECTU9RvcZPbMRAz0P0t48Z169PBSToTwzJIo8L5hrPKS2Rzzk5Sg8udYOPG+N8TujiMs7yd2RO+WMUjsbCBc7sk/ZOvZimjpadFk6JX0aOnq73jnmj585W9xpOfMbLzmvqf044Jm4ODnsgjiltTI42uXwN6+0jjc0qes2AAAAAA==","mean":95.8001325364085,"drift":1.749587345426214,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":74617.0,"steps":100146.0,"area_variance":0.03063809688597577,"control":2.0,"weight":0.5,"turn_rate":2.235246540051525,"step_rate":3.0,"shared_sites":0.02614183292393102,"tick":1.0,"survival":"T1B0P56gaD/6PmA/Xt1XP+erUD9xekk/OwBDPwWGPD+tljY/VacwP1wrKz9jryU/iJQgP6R5Gz8itxY/j/QRP/yBDT+84wQ/faH5PsZ76j7QQtw+revOPrpjwj6UnbY+Y5GrPvAyoT5beJc++lKOPh+1hT4rMns+ZO5rPr6aXT5mLVA+gsM3Pgg8Ij7IUA8+k3v9PUJC4D18XMY9unuvPV9jmz2+pIk9LxR0PUofWD13LD89tAYpPRlZFT0q7QM9vlTpPD+RtjwEN488pJhgPINsLzwu7Qg8jzDWO20apzs5P4I7ZpdLO0pgHjvjJPk66trFOrtInjrv4nw6ujpJOo6HHjoFNso5/tWAOZK+LTnjtuQ4ilCPOMaKODhCcPM3dCGZN5ydNDdD4Vs2AAAAAA==","mean":29.858440739021027,"drift":0.18347088251153315,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"lone":{"tick":1.0,"survival":"AAB8PwAAeD/K/3Q/lf9xPylObz+9nGw/hhdqP02SZz9+KmU/sMJiP4NwYD9ZHl4/mt1bP9mcWT/Va1c/1DpVPzwXUz+w3E4/i7pKP4evRj9fukI/zdk+P64NOz8OVTc/E68zPwccMD/+myw/Ry4pP9rSJT8diiI/01IfP6ArHD/5Exk/7xETP8lLDT/Mvwc/zWkCPy2T+j6LuvA+2ETnPsAt3j5vdNU+GxTNPmMCxT4bQL0+5My1Pkilrj5cyac+UTKhPlLDlD5wQYk+SDN9PkmMaT5salc+LrdGPt5PNz5aHik+g/cbPnrYDz6sqgQ+zp70PV5x4T3uts89s02/PZ0rsD0wP5U9Pbt8PUqvVT2NmjQ9R6gYPXvsAD03xNk8aTS4PF81nDzSNYQ8JMtfPBI6PTxIsR88N74GPNAv4zsmLsA7t7qLOzaiSjvJ3RE7ln7QOtzmkzrcMVM6JLYZOjlA4jnaMqE5uahZOc/CFDkTbNQ4wEmTOJQgLjhyZ9U3Jl97NwAAAAA=","mean":96.5195527099107,"drift":-2.599939818606788,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":75015.0,"steps":100146.0,"area_variance":0.032724005214917015,"control":-0.6666666666666667,"weight":1.5,"turn_rate":2.247169133065724,"step_rate":3.0,"shared_sites":0.008877039522297459,"tick":1.0,"survival":"RRt0P8uiaD8WJWA/tuVXP3WYUD/ae0k/V+tCP86FPD/YgzY/i6kwP9AZKz9yryU/pYIgP0t4Gz8aoxY/c/ARPxltDT+kzwQ/13r5Plhd6j5KM9w+5ObOPh5mwj7uqLY+IqKrPlRJoT5ykZc+EmyOPtXbhT5Fnns+IIJsPntPXj7A9lA+6aQ4Pl8nIz7ELRA+zf/+PTKT4T3ibMc950ewPXzVmz2otok9/y1zPYGDVj1dAT09nVUmPbtmEj0oHQE9acXjPKzZsDwQHog8GBNRPJ+ZIDw0XvY7sMW9O5KvkzvEkmU7Bb00O0BKDTtwrdw6DU+qOsCNgjqQTUU6Zm4WOltz5TnhRXw5kPgGOVWEhDhCcPM37ZVrN0fDrDYAAAAA","mean":29.795192768557907,"drift":0.1584616147924031,"censored":0.0}}}', 'e4484c174d8a');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":109.8457221406462,"drift":0.0,"censored":0.0}}}', '5800b5484ec2');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e6944de443050035096b4f7d82cbd092', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":101.27917475920486,"drift":0.0,"censored":0.0}}}', '5800b5484ec2');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e6944de443050035096b4f7d82cbd092', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":91.09439405451465,"drift":0.0,"censored":0.0}}}', '5800b5484ec2');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e6944de443050035096b4f7d82cbd092', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":98.60488281004058,"drift":0.0,"censored":0.0}}}', '5800b5484ec2');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.95484303435713,"drift":0.0,"censored":0.0}}}', '5800b5484ec2');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e6944de443050035096b4f7d82cbd092', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":99.29517125690786,"drift":0.0,"censored":0.0}}}', '5800b5484ec2');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":102.08780166151749,"drift":0.0,"censored":0.0}}}', '5800b5484ec2');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.55315237362551,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":99.8765882359438,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":108.31003922125825,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 0, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":141.99537122429024,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":101.11939790678237,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.06143366267541,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":104.96090902585746,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":101.1417614635368,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":100.10873856461795,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 1, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":131.31414458946261,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 2, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":139.65296526014174,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 3, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":139.66925801851121,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 4, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":107.63562105627773,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 5, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":96.36094691417843,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 6, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":98.26388596568938,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 7, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":97.9962583602525,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 4, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":108.3620084364652,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 5, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":96.34389280622851,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 6, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":102.05839003348075,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 7, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":97.84245071266967,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 4, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":129.77285953664844,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 5, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":133.90771050391805,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 6, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":142.68077126526194,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 7, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":136.7711668880263,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 8, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":96.95070516675361,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 9, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":106.3592209941493,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 8, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":100.8314617400648,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 9, 0.25, 'here', '{"chemosweep":"test"}', '{"format":1,"runs":{"main":{"turns":3.0,"steps":4.0,"tick":20.0,"survival":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","mean":104.67201327593105,"drift":0.0,"censored":0.0}}}', '4d3e97b3c280');
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'mfpt', 30.985117875767486, 0.34858984427080925, 31.1941670150972, 30.567019597108057, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'search_cost', 1.452427400426601, 0.016340148950194266, 1.4622265788326811, 1.4328290436144402, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'l_p_eff', 1.3339113500246769, 0.001416325638314812, 1.3336000480086414, 1.334534390263432, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'xi', 0.9279595792078414, 0.0076583969940013374, 0.9233808866531596, 0.9376376852705999, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'order', 0.6516005508648262, 0.015306554275852043, 0.6632285798763815, 0.6294375226106665, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'mfpt_independent', 30.679290167626583, 0.029938340658971233, 30.659081219659313, 30.699555903641915, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'speedup', -0.009968539248134789, 0.011021746334845189, -0.017452766819860743, 0.004317205986622552, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'lambda_decay', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'lambda_adv', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'memory_number', 1, 0, 1, 1, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 0, 'shared_sites', 0.02092458150836986, 0.009106917084242846, 0.015622187556248918, 0.03152936941261175, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'mfpt', 29.765998985231562, 0.13305761365623098, 29.619742207626864, 29.91225576283626, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'search_cost', 1.3952812024327295, 0.006237075640135937, 1.3884254159825091, 1.4021369888829498, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'l_p_eff', 1.3357497386580948, 0.001130928594725046, 1.3362777540563622, 1.335222140373917, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'xi', 0.9370661309979651, 0.005518819829125942, 0.9422437364621563, 0.9320258746128111, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'order', 0.6564403160090395, 0.0030051610476837442, 0.6561455296013787, 0.6567353555712139, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'mfpt_independent', 30.591390880243168, 0.06758666863190008, 30.493019978094477, 30.690447440037527, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'speedup', 0.026981182328151943, 0.004431359460518361, 0.028638612085485682, 0.025356152878568627, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'lambda_decay', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'lambda_adv', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'memory_number', 1, 0, 1, 1, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('e4484c174d8a', 1, 'shared_sites', 0.01333303377069478, 0.003781346966066867, 0.01351526770914463, 0.01315079983224493, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 1, 'mfpt', 109.8457221406462, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 1, 'search_cost', 1.098457221406462, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 1, 'l_p_eff', 1.3333333333333333, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 1, 'xi', 1.1968753267607541, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 1, 'censored', 0, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 0, 'mfpt', 97.56840572016698, 2.2311924667613834, 99.94202878462272, 95.19478265571124, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 0, 'search_cost', 0.9756840572016698, 0.022311924667613867, 0.9994202878462273, 0.9519478265571124, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 0, 'l_p_eff', 1.3333333333333333, 0, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 0, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('5800b5484ec2', 0, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 1, 'mfpt', 101.33684240985002, 1.3616324529786494, 102.85968704235664, 99.8139977773434, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 1, 'search_cost', 1.0133684240985001, 0.013616324529786592, 1.0285968704235664, 0.998139977773434, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 1, 'l_p_eff', 1.3333333333333333, 0, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 1, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 1, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 2, 'mfpt', 136.97053091078257, 1.7194072972098222, 138.52549182158558, 135.41556999997957, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 2, 'search_cost', 1.3697053091078257, 0.017194072972098247, 1.3852549182158558, 1.3541556999997957, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 2, 'l_p_eff', 1.3333333333333333, 0, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 2, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 2, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 0, 'mfpt', 102.76106616216425, 1.5961804255215215, 102.30455249382572, 103.21757983050279, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 0, 'search_cost', 1.0276106616216425, 0.015961804255215057, 1.0230455249382573, 1.032175798305028, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 0, 'l_p_eff', 1.3333333333333333, 6.661338147750939e-16, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 0, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('4d3e97b3c280', 0, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.lease (id, holder, expires_at) VALUES (1, NULL, 0);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('e4484c174d8a', '4523536680f75fb6fee8594353059356', 'done', 0, 4, 4, 4, 8, 2, '{"L":8,"N":3,"beta":0.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"update":"parallel","warmup":191}', '["error bars from fewer than 8 chunks are rough"]', NULL, '{"format":2,"curves":{"survival":{"tick":1.0,"value":"SEB0P6+/aD+0c2A/dEtYP1s1UT9lOUo/qeBDP1KfPT890zc/0xwyP3bALD+Ydic/gHgiPxqLHT8o4Bg/1EQUP4/jDz+bdQc/HRb/Pq018D7gNOI+/ArVPl6pyD69Ar0+MgyyPoO6pz44/p0+UdKUPuMrjD5VB4Q+mLZ4PvVCaj6KpVw+7MZDPjPBLT5jQxo+HvoIPrQ78z1H8tc9/8O/PbJPqj0zSZc9316GPWPbbj2XS1Q97rc8PVW1Jz0dCxU992oEPdB00TxB3KU8AIuDPFbPUDyuiSU8VioDPOI70Dv1UqU7fA6DO0spTzv1SSM7j6AAOypFyzr7n6E6Y5eAOvwjTDq9twE69lunOSjSWTmRSwk563q4OLvfbjjTuhY4vKqtN953TDfsKvE2C6KvNtawhTZEfzc2uDnHNTinezQAAAAA","stderr":"OdDfOQxf5zcR82Q5TVuNONA67zjeRUA5dOgfOVFrrDl1o5s5DYoDOkV8AjqXXjs6UV48OtHPczqHIHI6hSeSOo8MkToaEKs6i9fFOmeU3jrxBvE6DOMBO2QTCzshYxQ75TodOyv4JTt79Cw7aEwzOwjENzt0OTw78JI/O0wOQjvtuUM7oEhFO/wJSDtiVUw7aXlMO+r7SDuCyUM7+CY9O2h8NTtT2Cw7xTcjO352GjuD0xI7HKkLO4hYBDs+VPs6DR/sOmUG1TpQB8A60kSqOqBDlDo5qIA6NwRfOmnkOzppEBw6PVX+ORMPzzlb2q05OxaWOW1LfDnJOF05rtA9OdJcJDmb1vY4B3e3ODbPgzhtk0c4FDQYOIXruDeiqGY3smUGN4F58TYRGP42+T7ZNsldpTYy+WI2pG32NY+jmzQAAAAA","fit":{"xi":0.9279595792078414,"scale":30.235479942861463,"offset":1.0}}}}', 0, 1, 0, '{"beta":0}', '{"L":8,"N":3,"beta":0}', 0, '{"chunks":{"full":4},"warmups":{"full":0},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('e4484c174d8a', '82ece6cf182e10cd5a741f909160cb22', 'done', 1, 4, 4, 4, 10, 2, '{"L":8,"N":3,"beta":5.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"update":"parallel","warmup":191}', '["error bars from fewer than 8 chunks are rough"]', NULL, '{"format":2,"curves":{"survival":{"tick":1.0,"value":"9ih0PyqjaD9iL2A/+upXP4ipUD+6i0k/tAZDP3qiPD/EqDY/ys0wP5hGKz8d2yU/OLUgP1GpGz8N2hY/ZiMSP6WjDT83BAU/UuD5Pia56j5tgdw+DirPPvefwj5o1rY+ScGrPiNYoT5LkZc+T2GOPp/DhT6WVHs+NRxsPl/NXT6oW1A+6Nw3PqVBIj6xNw8+IvP8PQBq3z0WP8U9dhmuPcPGmT0X04c9RvFvPde7Uz1Ytzo935IkPdIDET0syP88LZThPKNYrzzt74c8wsJSPH4TIzx6oPs7Pu7BO/sZljsHcGg7YnQ0OylEDDtE1to67x+qOjCBgzoYMko6o2IbOheD7znspo85NzwuOf2j1DhkIYU4crAwOMOo5zcl74g3LEH9NpZK+zVD4ds0AAAAAA==","stderr":"cNw5OYQWsDeDnsw4YZu5ODZmJzmgG1s5pqWSOaN5uzkKm9A5/OTuOZqsAjpr9Q06lRkVOl8WHjokwiE6KWghOs9sHzq6lBg6dq0ROnUWAjrvD9w5dxy9Oa83oTnubXs539JEOaX+Wzn65po5tG/LOUbv+znS1hY6PfMxOgEFTjr6o2c6JCWMOqdSnjpYWao64ve0OihxvTq3z8A6FezCOsKWvzpwsbo6Y3+xOq26qTpS56A6NSiYOsc2kTp+sos6CRuGOo23cTpvTU86aJctOnh6FTpEkwI6MCzmOWIgyTnCQa05VmGbOc2igzllf145ggo9OQ7CITkqIAc5HUTjOLaNwTgkL4U4YkY9OPZiFjj0Z+k3QS+vN1R6gTc1cDI3pXuoNnmy7DU1Ffk0AAAAAA==","fit":{"xi":0.9370661309979651,"scale":29.227982973605616,"offset":1.0}}}}', 0, 1, 0, '{"beta":5}', '{"L":8,"N":3,"beta":5}', 0, '{"chunks":{"full":4},"warmups":{"full":191},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('5800b5484ec2', '8c5b58fb9c7d203a0d6e2247c5c75a34', 'done', 0, 4, 4, 4, 7, 1, '{"L":10,"x":0.0,"y":1.0,"noise":5.0,"censored":0.0,"tag":0.0}', '["error bars from fewer than 8 chunks are rough"]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 0, '{"y":1}', '{"y":1}', 0, '{"chunks":{"full":4},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('5800b5484ec2', '35605fa691c293d356ad6166da2e3735', 'failed', 1, 1, 4, 1, 9, 0.25, '{"L":10,"x":0.0,"y":2.0,"noise":5.0,"censored":0.0,"tag":0.0}', '["one chunk gives no error bars"]', 'chunk 2 (raised, after 3 attempts): ArithmeticError: as planned', '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":null,"fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 0.75, '{"y":2}', '{"y":2}', 0, '{"chunks":{"full":1},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('4d3e97b3c280', 'cf2f816aba4a39c468912355075f2175', 'running', 1, 8, 28, 8, 18, 2, '{"L":10,"x":1.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}', '[]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 5, '{"x":1}', '{"x":1}', 0, '{"chunks":{"full":8},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('4d3e97b3c280', '01c1cfefa6564ed37eed213878bea9a7', 'done', 2, 8, 22, 8, 22, 2, '{"L":10,"x":6.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}', '["stopped early: clearly beaten in mfpt by point 1"]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 3.5, '{"x":6}', '{"x":6}', 0, '{"chunks":{"full":8},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('4d3e97b3c280', '14fa3284574f5657895517dc66557577', 'running', 0, 10, 44, 10, 26, 2.5, '{"L":10,"x":0.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}', '[]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 8.5, '{"x":0}', '{"x":0}', 0, '{"chunks":{"full":10},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 'e4484c174d8a', '5ccc68607a132c5fb5ef626bab3ed5a4', '["order"]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 'e4484c174d8a', '6846c91ae6733999525da0e69dc2f079', '["order"]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 'e4484c174d8a', 'fce1cae49b84c9aff6fd4c83c926e3d0', '[]', 1);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 'e4484c174d8a', '800da2bbcc2cf8baffb79a55985cca17', '[]', 1);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e6944de443050035096b4f7d82cbd092', '5800b5484ec2', 'bfa9382b9611f0b3dee361d6543e0e81', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', '5800b5484ec2', 'e458e2e96db0bf45aa5ba5217e1adcdc', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', '4d3e97b3c280', '6a7c6d48dc107043d3eae457745b87f5', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', '4d3e97b3c280', '9d9b6ce3e8cd40bcd39a7a46aaea31be', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('23ff419b55e818392af41d2b6c4b52f4', '4d3e97b3c280', '259673a462e795cc6e2154960fce6a9e', '[]', 0);
INSERT INTO public.specs (sweep_id, document) VALUES ('e4484c174d8a', '{"name":"finished","model":"lattice","params":{"L":8,"N":3},"sweep":{"beta":[0,5]},"measure":["order","mfpt_independent","speedup"],"stop":{"chunks":4},"priority":0,"seed":0}');
INSERT INTO public.specs (sweep_id, document) VALUES ('5800b5484ec2', '{"name":"failed","model":"bowl","params":{},"sweep":{"y":[1,2]},"measure":[],"stop":{"chunks":4},"priority":0,"seed":0}');
INSERT INTO public.specs (sweep_id, document) VALUES ('4d3e97b3c280', '{"name":"paused","model":"bowl","params":{},"sweep":{"x":[0,1,6]},"measure":[],"stop":{"rel_error":0.008,"min_chunks":8,"max_chunks":4096},"goal":{"minimize":"mfpt","by":[]},"priority":0,"seed":0}');
INSERT INTO public.sweeps (number, id, model, state, stop, observables, versions, name, error, idempotency_key, model_version, generation, points, opened, looked_at, done, failed, round_chunks, priority, revision, chunks, created_at, progressed_at, cpu_seconds, forecast_seconds, finished_at, pace, bundled, reused_chunks, plugins, curves, search) VALUES (1, 'e4484c174d8a', 'lattice', 'done', '{"chunks":4}', '["mfpt","search_cost","l_p_eff","xi","censored","order","mfpt_independent","speedup","lambda_decay","lambda_adv","memory_number","shared_sites"]', '{"chemosweep":"0.1.0+gf232bc43fb41","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}', 'finished', NULL, NULL, 1, 0, 2, 2, 2, 2, 0, NULL, 0, 11, 8, 1800000000, 1800000001.125, 4, 4, 1800000001.125, 4, false, 0, NULL, '{"survival":{"description":"Survival curve","symbol":"S(t)","unit":"","x_name":"t","x_symbol":"t","x_unit":"time","log_x":false,"log_y":true}}', NULL);
INSERT INTO public.sweeps (number, id, model, state, stop, observables, versions, name, error, idempotency_key, model_version, generation, points, opened, looked_at, done, failed, round_chunks, priority, revision, chunks, created_at, progressed_at, cpu_seconds, forecast_seconds, finished_at, pace, bundled, reused_chunks, plugins, curves, search) VALUES (3, '4d3e97b3c280', 'bowl', 'paused', '{"rel_error":0.008,"min_chunks":8,"max_chunks":4096}', '["mfpt","search_cost","l_p_eff","xi","censored"]', '{"chemosweep":"0.1.0+gf232bc43fb41","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}', 'paused', NULL, NULL, 1, 1, 3, 3, 3, 1, 0, 10, 0, 28, 26, 1800000002, 1800000004.25, 6.5, 20, NULL, NULL, false, 0, NULL, '{"survival":{"description":"Survival curve","symbol":"S(t)","unit":"","x_name":"t","x_symbol":"t","x_unit":"time","log_x":false,"log_y":true}}', NULL);
INSERT INTO public.sweeps (number, id, model, state, stop, observables, versions, name, error, idempotency_key, model_version, generation, points, opened, looked_at, done, failed, round_chunks, priority, revision, chunks, created_at, progressed_at, cpu_seconds, forecast_seconds, finished_at, pace, bundled, reused_chunks, plugins, curves, search) VALUES (2, '5800b5484ec2', 'bowl', 'failed', '{"chunks":4}', '["mfpt","search_cost","l_p_eff","xi","censored"]', '{"chemosweep":"0.1.0+gf232bc43fb41","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}', 'failed', '1 of 2 points failed; point 1: chunk 2 (raised, after 3 attempts): ArithmeticError: as planned', NULL, 1, 0, 2, 2, 2, 1, 1, NULL, 0, 11, 5, 1800000001.125, 1800000002, 1.25, 1.25, 1800000002, 2, false, 0, NULL, '{"survival":{"description":"Survival curve","symbol":"S(t)","unit":"","x_name":"t","x_symbol":"t","x_unit":"time","log_x":false,"log_y":true}}', NULL);
SELECT pg_catalog.setval('public.sweeps_number_seq', 3, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.chunks
    ADD CONSTRAINT chunks_pkey PRIMARY KEY (series_key, chunk_index);
ALTER TABLE ONLY public.estimates
    ADD CONSTRAINT estimates_pkey PRIMARY KEY (sweep_id, point_index, observable);
ALTER TABLE ONLY public.lease
    ADD CONSTRAINT lease_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.points
    ADD CONSTRAINT points_pkey PRIMARY KEY (sweep_id, point_index);
ALTER TABLE ONLY public.schedulers
    ADD CONSTRAINT schedulers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.series
    ADD CONSTRAINT series_pkey PRIMARY KEY (series_key, sweep_id);
ALTER TABLE ONLY public.specs
    ADD CONSTRAINT specs_pkey PRIMARY KEY (sweep_id);
ALTER TABLE ONLY public.sweeps
    ADD CONSTRAINT sweeps_id UNIQUE (id);
ALTER TABLE ONLY public.sweeps
    ADD CONSTRAINT sweeps_idempotency_key UNIQUE (idempotency_key);
ALTER TABLE ONLY public.sweeps
    ADD CONSTRAINT sweeps_pkey PRIMARY KEY (number);
CREATE INDEX points_by_key ON public.points USING btree (point_key);
CREATE INDEX points_by_revision ON public.points USING btree (sweep_id, revision);
CREATE INDEX points_by_turn ON public.points USING btree (sweep_id, state, checked, point_index);
CREATE INDEX series_by_sweep ON public.series USING btree (sweep_id);
CREATE INDEX series_by_trajectory ON public.series USING btree (trajectory_key);
CREATE INDEX sweeps_by_state ON public.sweeps USING btree (state);
ALTER TABLE ONLY public.points
    ADD CONSTRAINT points_sweep FOREIGN KEY (sweep_id) REFERENCES public.sweeps(id);
ALTER TABLE ONLY public.specs
    ADD CONSTRAINT specs_sweep FOREIGN KEY (sweep_id) REFERENCES public.sweeps(id);
