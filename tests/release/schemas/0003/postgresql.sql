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
    sweep_id text,
    binary_tally bytea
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
CREATE TABLE public.software_versions (
    id text NOT NULL,
    versions text NOT NULL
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
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 0, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab8607280e532c883185010c3ed8cf56786597a01fe1f0e2dba46319b2abed1960e0ff1c362736198610263da60ee65f1cb3de174de3f9e7f7c466d69aaa7b4d8fb4f64c0e629930f7ffa3472e6c2c2b1af2441a32dd34bf8630a8e4ad7876a272e584293ce95db67e623cf28e5faa24bb13ac9c7e5ebeb5d7cbdf25bec464f93d69d1d7a55b7d19feff6458c410c960cda0cda0cc20c720adaba7ada5aeaea6aaa2a2ac08040a4f2a8a8a820e9f3a7e74f7fa754be64d6c9ff1752fefdb4d9dc5da0c0fe5c22fcef7f29d3c9bdbdec8786644c4eec39ad6613a47c5be4dee55fcf2937dcfb28db51edc2d0e3ffe3332a00016542e032b10b33121f8dc8c4cbc4c60c0c8c10e24c5d9a5d9b8380558b9385804b939d9e575597984c49944f93964edc558f5546a84ebea18680b7201');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 0, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470afb93131ee65008206e74f0e205a21eb87c3178b0bedc15f16da33408003847a60cf7f67f544992f8c503e87c303a970e927c7e741d57db0bfb7fceee7856bec1ca43453583f6fbb08d3cfb081918b6907c3218604a523bc6c0c360c4e57737fdaed637814f023e157d13ee6a93e8b59c4b80e875e510aca51fd14a067b6a83b6eda52b6beec18e6d4b2da2f57a63f787dad38fbe296cac41d0ce71882180a18c418ee018d5bce30dddc7ed9f59d5333c3ddf595c4583402d6fb2cbb51fa485ab58925202b72aa666584fbc41d57e54b9d0af667ef0aa8debf994fb988e346545ce381170c6c0c4c0c8c4008051c8cdc8c70c0c9cc28c6cac2c2c3cec6caca22cc002498bc24b8e4441845c45904f825f8443545d305a59d54e3c232ebea19a8027200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 0, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab8607280e532c883185010c3ed8cb47455db57a1beed02bba2befe8ede3f60c30f09f83918b5188a18cc18ff908d301d663ff6f39643c78364be15489c0ac671e1b36acdd74ee84a4f691735c662c7d513afb9ebc77aa8c9e7768d2942fef5a746fc5392df28d3c5e7647277a4785cc7c8d1c81e2e4c7e7e58afc4bda0b6e6e597e636278cfdbdf0cffff33cc670867b062d062506290639034d4d3d1d152575753515555515450907f5c5e921f78f0ecae7deb362d9a317572c7eaf77bf278f64e28b0603a93be436acbfcd7feca9182c5418d2d92d6f1522f18a3b42f161e30d715ff17f664ee19bb972b42f6fcf8cfc880025850b90cac40ccc684e07333b27033338100a300039021c622ccc3c528c1c3c929cdc9c9cecdabc5ceccc0cec1afa8286ecde82ba67233a3ae8e81b6201b00');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 0, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470afb90931ee6500820b419f1c40b442f10f07cbdf29e152f10bedc34241e0e97e0630f861efdc337741c71f4607089fc3c1e17d5cbf2d7fb33d84ffc17e25ffc79f1e5db60e956b163e0c0e7c04d5c7c0a0a7bfedcfaf4b1a2cc7569509991c3a65d137d179e6a109652a6e058bde14bdb63e17c6ecf642d13c6f93dcada7ab16d9fda99ccc7f46f8d4f3ad66fb0d1459b52e5bf5eeb89cf1f9f2af97e9aece96ea7feadfc5c846ee0c99e859ee9a62176bbda6ece689992551016e661a334f9e3f98f1de43fdcf7fe9d79774cd3b4f3276f8466c0fcbbb6dcdc7b16b577cc0ace65f2d8b6630ef5ba372f9f0c317ff59191881100e385838186100c41463656516646363651165646365e5e252135094e0e2945617676611d79611608c10e5627263365e73bbae8e813a201b00');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 1, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab86072876530c0d8c893186010c3ed88bca9e7caa1f1de1d0de55f84f6dca3e7b0618f8dfc07083b187d58b918fc185f51cab48b0c404952d33822ed8e4f81cdba6c6c421f9e41bd7ee958bf20e713df23b17d22573b7e4f24a96050c7d3f82f4aadf063d99947e646998d1828386b722766ce499d056be3bcf94e961c02ec184937cdb1eee5112ebae2e96382accf0ff2fc3228650064b066d0665065906193d435d5d2d0d0d7535152545054565c58bb525b99cff77efdcb663e3c2999327762d7b71da55fcc14a07b917cf2b793f2d88b9f061af6f57e739ad35c5a56ef20b145cd3381df996c638146cb8bde587e11e95f97f4d976bb74efbf19f910105b0a0721958419819c1e76664e0676602024646364e2025c62ecec4c9c1c1cbc5c12ecbc9c12ee02429a2282dcac4212dc824c2ccc0cd94ca5e92c55c5157c7407bc0980d00');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 1, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470afb91131ee65000287904f0e205a21eb87c353f637b34b1f2db66780000708f5c05e257dfea1c92c4c503e8783c004cf07134b1640d57db09f1cacfbdbf7a49dc35927cb80e8d62f30fd0c657f0d041e305c614ce0ef11da25b0822f63ed16c14fffbc58781e4c5be61364f8b1a0d8ab6183a6f7a33229b3d34f12c4dc8cfe9fc8389f11eebfa775a999e9ba4bf139f77d9ffccdbaea7ff4ff19863486720661869b0c3b199630f4eb67e79e5a3da93ec1565b5ee0e7f773cb4f6fe698fe7d6574cf97983d75f6191bcc756433266989e9fe7b76f774d43d83e0b5ffe6a9edbcb1c1e8c57f36062606462084020e065e46186060636514636565e16163636561116104924c5ee29c72a2cc7ca2bc6c62b2bcfc2a42b5ec229e4ead77eaea18a8017200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 2, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab8607280e532c883185010c3ed86f3951b6efbf6984431753ad927fd2a7fd0c30f05f81f1158304e309d606a6272c420c31fc4d0a29477ec9a47debfbd0f4aae341c4ed55121f64fdbf84e5a92c5a61a27526cad0ccb7f09e874a528adc81d9eeb756cd93557918d06652baf09f427f7357c7a1c6f3776c13165b49ba447edbca76f1a472a828c37f0686f90c910cd60c5a0c4a0c720c523afaba3a1aaaaaaa2aca4a8af20a0a0a0f6aca4aa7e79fddb77ed3aab9d3a6f5f6aefbdf51247a6e4e92f5bff30aad9727242fbf78fc90ed7bff2de7dd36e7ad16cbf358d9bac046f2dd8a03b6923b4db876d6dfdbfee33f13030a6041e532b082303382cfcdc8c4cbcc04048c8c9c6c404a8c5d868393838f9d9383419c8b93435e9b8d87995b8447515ddc509047c4a0ef625d1d036d410e00');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 2, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470af3951ee65008284a04f0e205a21eb87c3f4ad8e3b1392e7db878582c0d3fd0c60f0c37e65a8e8cbdd4c4c0e103e8743c3a990f905ca6df610fe07fb79b7964e1388b37788bb757539f3b53b507d0c0c59d5c79e9535bc9bf26e83c78f35bbfcaa386e2ed89c2162f52a84cb4a20c389d37cc7ee8c794bc2ef97995d5bb331d0afe05657ef4a87a3ef7376a72ab5aa8a19ab579c11cf2b136d391fc029ca2decc4ccdef73a432c767f58bf678953925de8cf773b36aceb2f8df35296636251ac5adab85bce595f4736f1846a9f2ca7d4f1cfb34c6a6a361779bf13108d602eec10d157ce499c3753fefbf182bff22ffeb3313002211cb033f032c2013327a3182b2b0b93101b2b0b0b93209064366314e2611762e71562e51765e215e4c8146712d4f766748b0a3a5157c74025c0980100');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', 3, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab8607280e532c893185010c3ed807de92ae61948a70680bdd33b13287f900030cfc5762166264623060dac2708cf513434c6cc7835947be88182c4a2b8adae252f62bf4cd062e5dfd77627a677eddf91032c36663d862c6252c7a157b56f09c8dbff4ee51af89ab96c7a9cff712041e6f8d72f1d0366c4cdef35342ff06bb83355be71ab6bdfca20cffff31cc678860b061d0615062906590d2d3d7d1d6d650555151515652545454b8575a907fd4f7dce1edeb372e99367152ff86e7a167bfef99521624f15e39e4c5912dd37f46fd6e8d34fafb20f6d3b5afafddc3af7f4b93903d75e3f2c9ac3f9671811fa263d7fdf8cfc880025850b90cac20cc8ce0733332f3308101232f88146391e1e2e41063e4e460e7e7e46092d06466e3e2e2e4e5631236d570e317530870afab63a031c80500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', 3, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470af852131ee65008206a74f0e205a21eb87c306ee0b1df36a16db33408003847a606fe255fc4ae1332394cfe19070247272c8caf950751fec8f9985653245da392c3dee177a2af0f67ea87e861ffcf7f85f284431b5f0e7314ce35b20f8437da6bedd93389b35213c4ff62cb8bc7807ab4acfa5c32a73a6ac3b9fadc56055c7ca3d6fb229dbd94309b5320cf5f379947b0ea65f7a1fe7f6e6fa0d0686fdbc5b7385f7321c658865a8641065b8c4b0996115c32467afb32716f555e685d9a80b73f78b1c2a9caf344ff47876eb2583096d0fdf2c66996fff67e19cd4c9ca61cc1ecc6cfeabf38f5c50f1cef27ecac8c8c050563ce5b3fc0b0636062606462084020e466e4638e06160146365651165646365611202122c7ce6623c0c62222cc2c24c0222cc427c6c4e0c92029c8eac12120c0ce6ec59274ed4d533501330660000');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 1, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab8607280e532c893185010c3ed8df7c6ca163a81ee150ba33f04bf72906070618f87f81651de30e36160601b60d8c15cc66e2bbfab46e70b589ad8afa5165d52773475fed8c4cb26e494658d0b2bab4071dbbaac384936709dcdb119674afb3558ca1efeab47037bf63b92b26d4b0be94926bc99d5e71fa4ee4ad97371a98c365e5770768599f67f8ff936121430483158336830a832c838cbebe8e9686861a10a8a8a82829c85f2f2f2cda167bf2e8baad2b162e9ed7d7bde1cacb3edd7f9be2c5f85e47b2dc689e151732ff124fd0f5bf9e8fb7cc387f592a409725e5a377d5f296fb87faac38d2e7fde974fcf19f910105b0a0721958419819c1e76664e265660201461e102dce22c5cdc521c2c0c9ce20c2c9ce2e6027afad222dcccec8a1cac1ac6ac494ff5db9ae8e81c6200700');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 1, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470afb92931ee65008206df4f0e205aa1f88783def4e2678c7e0bed1920c001423db03fd51abf24f03b2394cfe1e070feedd59c19b3a0ea3ed8cb7c4b932d74b6735879e3d9f7f553afc2f4334cfaeb269423fb437e95e23706350609be7bd2dd93af78317df9766e435fc7d2cd7cb70efae9a9696feb72796764fe44c5e9145fec0a23d70d0f527fc8c41f3ad63f6155eee54a97fe53cb5fb69ffe3affff5a8650865a067e86870c0718d630cc0c59177a7bdb9249b571cefab2b90d17969e58fd2a4d57e5fdda73c77cab593e670b2f56605e2b6727b84b68b9c1cfa09b5b987667f4fdca4bd8bce280f58bff6c0c4c0c8c4008051c2c1c8c70c0cdc828cacac222cac4cacac224cec6c6c2c2e42e2aa02acaaf2626a82a2ea8cccb2f66ccae2e202c2635a729aeae8e813a80310b00');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 2, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab86072876530c0d0c883186010c3ed81f16958c37fd1ceef070ee431fff7fbfed1960e0bf04eb369617ac3d0c020c0f382eb1ae6b3ea2d231c7e5d9811fab3c98922a16e5dcd749717aeced95b26a8ace8939933aa6484e989fbdea5fcc92171bf28cb7efd09827cb272d2011a6f863d51357de695ab6ccd2c226b64bf79f13b928b4d34334e0e6a4fdf30b19feff6098cf10ce60c9a0c3a0cc20c3206daaa7a3a5a1a9aeaaaaaaa2aca4a8a0f0bcb6acdcf1f4f183fb36ac5bb374567febfa57a7326d6eac4bd1517a2ce4b5f650dffef71f5748456c991eb0c36ab5627349b98fcf8cf40ce677d9973f48ceb13e2278f6d016eb1fff191950000b2a97811588d991d47033b27231338100233f0390146394e0e6e49062e5e6e0e3e2e2641354e76667616261666313e2125297339571689c5857c7406b900300');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 2, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470af3951ee65008209e69f1c40b442f10f870ceb9e07d3e3e7db33408003847a607f5a55e1c389878c503e8743c2d73b5bdf1c990555f7c1de6ed9e6a3876edb3a2c7b201cf0b3fa384c3fc3bcff52025e4c0d0c7b18f631d8081e516488fcfbbe6959c2ac57357b32780c973acd11bf5222662ec671aee4f66a158580889faa1d9e8d3326ffba639b97a53ce5d845a19d2c27ab82af364c1666bcbce0ff1c8604863c065186670c871836302c08773f76f3f0bce6e268772dfe538d0fcefc3c62a1736239d784cd8b4fb0ccfad01c1176a9433ab2caa774e6c3efb2f9112daf6c1ee7c9efdd17969155e8f9e23f1b03130323104201072b3b230c307332328ab2b23289b1b1b1b2b0f30009162103313e565109761165217e19711e15c1605161110926652d91176c75750cd402d900');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e1bb87686d1626fb2dc75a72edac6360', 3, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03ab8607280e532c883185010c3ed887a53345392846383cbf9f6cbff60ccb010618f83f8569124316f3152627b66bcc556c979e9f73daa1f3ec9fd73db62553129ee9491c3d11f4c791f99e59df2f8b074a6609879e5b75af75b1bb33236a4e99bc324396d7da2fff73de7d79ffa6e397a3c584a2d5559dca1add9fba27cc7ade9c17a3bb51247833c3ffff0c73192218ac18b4199418e419a4740df4b43535d45455d55454549514e4af94976433b21cddbb7be3dc79f3a64fef5c7f4bc290ebeef46c51fe477b9c9f2dea9b7281ff9d4bce0d03c57fd7360b689b493ef65a61da6755c4adf7d3436e3aef83796b7ffc676440012ca85c0656104612e46664e467660201464e362029ce22cbcdc521c7cdcd2ec1ccc529caa8242920c8c9c1c722ccc3cac9e821c1e45457c7405b900700');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e56e55d54f0774b6183c01b4354e91e8', 3, 0.25, 'here', '5f4884298700', '', '41a68cb04346', '\x03c3ef244c0f223b121174d470afb91131ee65008282804f0e205aa1f887835f465286f1c105f661a120f0743f0318fcb09f77a2e2bcf12f4607089fc381e153b9b0825e933d84ffc1fefc8f6b07269eb675f035991557e171042acec0d055dbb5cacec7e08b5a90ca2ea5674122b34cd7273f0a70d039f1e7068bdb524d862be6b3ee79b84f5ba5a0b772e596137be685ff76dafe4fc6f04cfcc32fa2aa3a47790ede5d7b797dcd424733f5af354f1225428ffb4ff5aa76c9728d33c99bf86cf7f4f69c684755ada8bd97377f5ac13ebdb6872975f965e78035955e32ea09f3946a76b1f0161e0d69b6fa7bc83cc5ded7bef8c3c317ff59191881100e3858d91961809993915194959559828d8d958583878d959555425b4486974746968355488859544b86a540424a5628f7765d1d0335403600');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', 0, 0.25, 'here', '5f4884298700', '', 'ea9bffcf32f7', '\x03c3ef24ec261b9912633203187038406801286de2c0fef4a0bf425934948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e6944de443050035096b4f7d82cbd092', 0, 0.25, 'here', '5f4884298700', '', 'ea9bffcf32f7', '\x03c3ef24ec261b9912633203187038406801286de27045f3fcffbb8191503e1208bca232bd376e4ba599d2c49deb1645a6b04bbe7d7177c5f67686f3978ead6a937ba23e63dae7cf2f3dade382c20c541bbd3e4a31c408f0f2b1f1732808f00a32f1b1ca08b8b0b289cacb4b2dadafc7301c0c4a01');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e6944de443050035096b4f7d82cbd092', 1, 0.25, 'here', '5f4884298700', '', 'ea9bffcf32f7', '\x03c3ef24ec261b9912633203187038406801286de2f0c925a697eb5818948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e6944de443050035096b4f7d82cbd092', 2, 0.25, 'here', '5f4884298700', '', 'ea9bffcf32f7', '\x03c3ef24ec261b9912633203187038406801286de2107328396ddbb208281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', 1, 0.25, 'here', '5f4884298700', '', 'ea9bffcf32f7', '\x03c3ef24ec261b9912633203187038406801286de2a01af15555e66f14948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e6944de443050035096b4f7d82cbd092', 3, 0.25, 'here', '5f4884298700', '', 'ea9bffcf32f7', '\x03c3ef24ec261b9912633203187038406801286de270f7c46fd1279722a07c24107845657a6fdc964a33a5893bd72d8a4c61977cfbe2ee8aeded0ce72f1d5bd526f7447dc6b4cf9f5f7a5ac7058519a8367a7d94628811e0e563e3e75010e01564e2639511706165139597975a5a5f8f613818940200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', 3, 0.25, 'here', '5f4884298700', '', 'ea9bffcf32f7', '\x03c3ef24ec261b9912633203187038406801286de2a06470a76b5e6b24948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 0, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2e039dbec66dae328281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 0, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2f03dba9b55ea4704948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 1, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2c0f269dfbaebc2d1503e1208bca232bd376e4ba599d2c49deb1645a6b04bbe7d7177c5f67686f3978ead6a937ba23e63dae7cf2f3dade382c20c541bbd3e4a31c408f0f2b1f1732808f00a32f1b1ca08b8b0b289cacb4b2dadafc7301c0c4a01');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 0, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de230e3db01915bfb13a17c24107845657a6fdc964a33a5893bd72d8a4c61977cfbe2ee8aeded0ce72f1d5bd526f7447dc6b4cf9f5f7a5ac7058519a8367a7d94628811e0e563e3e75010e01564e2639511706165139597975a5a5f8f613818940200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 2, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de270d554ce7c897b24948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 3, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de220cf52dafeee7014948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 1, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2e0233fa9a3de360aca4702815754a6f7c66da934539ab873dda2c81476c9b72feeaed8dece70fed2b1556d724fd4674cfbfcf9a5a7755c5098816aa3d747298618015e3e367e0e05015e41263e561901175636517979a9a5f5f5188683412900');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 2, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de21090b7669e906724948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 3, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2e0be6dc6a4af6c91503e1208bca232bd376e4ba599d2c49deb1645a6b04bbe7d7177c5f67686f3978ead6a937ba23e63dae7cf2f3dade382c20c541bbd3e4a31c408f0f2b1f1732808f00a32f1b1ca08b8b0b289cacb4b2dadafc7301c0c4a01');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 1, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2b0c8ee4b056f5602948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 2, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de250b23d4dfc694922948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 3, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2f0f6d0a9feacd244281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 4, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2a011fe8179dd8b28281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 5, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2e0fc5ff4a0a47804948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 6, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de23043e15be3e30911503e1208bca232bd376e4ba599d2c49deb1645a6b04bbe7d7177c5f67686f3978ead6a937ba23e63dae7cf2f3dade382c20c541bbd3e4a31c408f0f2b1f1732808f00a32f1b1ca08b8b0b289cacb4b2dadafc7301c0c4a01');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 7, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2b0fa65cea643f511503e1208bca232bd376e4ba599d2c49deb1645a6b04bbe7d7177c5f67686f3978ead6a937ba23e63dae7cf2f3dade382c20c541bbd3e4a31c408f0f2b1f1732808f00a32f1b1ca08b8b0b289cacb4b2dadafc7301c0c4a01');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 4, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2b0e07e9eaab67834948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 5, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de260c8fa338c492c02ca4702815754a6f7c66da934539ab873dda2c81476c9b72feeaed8dece70fed2b1556d724fd4674cfbfcf9a5a7755c5098816aa3d747298618015e3e367e0e05015e41263e561901175636517979a9a5f5f5188683412900');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 6, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de23085b777e59ee648281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 7, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2207f2b65dbabd208281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 4, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de270d1f38df36e8b04281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 5, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2c025f4ec1bf7de04281f09045e5199de1bb7a5d24c69e2ce758b2253d825dfbeb8bb627b3bc3f94bc756b5c93d519f31edf3e7979ed671416106aa8d5e1fa518620478f9d8f8391404780599f85865045c58d944e5e5a596d6d763180e06a500');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 6, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de290c97de9c189ab89503e1208bca232bd376e4ba599d2c49deb1645a6b04bbe7d7177c5f67686f3978ead6a937ba23e63dae7cf2f3dade382c20c541bbd3e4a31c408f0f2b1f1732808f00a32f1b1ca08b8b0b289cacb4b2dadafc7301c0c4a01');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 7, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de230a34a2f6dad4422948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 8, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de22072ad3aea864d04948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 9, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de22055c55bf5775a14948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 8, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2c01eebbbdacc3412ca4702815754a6f7c66da934539ab873dda2c81476c9b72feeaed8dece70fed2b1556d724fd4674cfbfcf9a5a7755c5098816aa3d747298618015e3e367e0e05015e41263e561901175636517979a9a5f5f5188683412900');
INSERT INTO public.chunks (series_key, chunk_index, cpu_seconds, host, software, tally, sweep_id, binary_tally) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 9, 0.25, 'here', '5f4884298700', '', 'f6343dd1449a', '\x03c3ef24ec261b9912633203187038406801286de2d0b4ec8733937614948f0402afa84cef8ddb5269a63471e7ba459129ec926f5fdc5db1bd9de1fca563abdae49ea8cf98f6f9f34b4febb8a03003d546af8f520c3102bc7c6cfc1c0a02bc824c7cac32022eac6ca2f2f2524bebeb310c07835200');
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'mfpt', 30.985117875767486, 0.34858984427080925, 31.1941670150972, 30.567019597108057, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'search_cost', 1.452427400426601, 0.016340148950194266, 1.4622265788326811, 1.4328290436144402, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'l_p_eff', 1.3339113500246769, 0.001416325638314812, 1.3336000480086414, 1.334534390263432, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'xi', 0.9279595792078414, 0.0076583969940013374, 0.9233808866531596, 0.9376376852705999, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'order', 0.6516005508648262, 0.015306554275852043, 0.6632285798763815, 0.6294375226106665, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'mfpt_independent', 30.679290167626583, 0.029938340658971233, 30.659081219659313, 30.699555903641915, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'speedup', -0.009968539248134789, 0.011021746334845189, -0.017452766819860743, 0.004317205986622552, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'lambda_decay', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'lambda_adv', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'memory_number', 1, 0, 1, 1, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 0, 'shared_sites', 0.02092458150836986, 0.009106917084242846, 0.015622187556248918, 0.03152936941261175, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'mfpt', 29.765998985231562, 0.13305761365623098, 29.619742207626864, 29.91225576283626, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'search_cost', 1.3952812024327295, 0.006237075640135937, 1.3884254159825091, 1.4021369888829498, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'l_p_eff', 1.3357497386580948, 0.001130928594725046, 1.3362777540563622, 1.335222140373917, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'xi', 0.9370661309979651, 0.005518819829125942, 0.9422437364621563, 0.9320258746128111, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'order', 0.6564403160090395, 0.0030051610476837442, 0.6561455296013787, 0.6567353555712139, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'mfpt_independent', 30.591390880243168, 0.06758666863190008, 30.493019978094477, 30.690447440037527, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'speedup', 0.026981182328151943, 0.004431359460518361, 0.028638612085485682, 0.025356152878568627, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'lambda_decay', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'lambda_adv', 5, 0, 5, 5, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'memory_number', 1, 0, 1, 1, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('41a68cb04346', 1, 'shared_sites', 0.01333303377069478, 0.003781346966066867, 0.01351526770914463, 0.01315079983224493, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 1, 'mfpt', 109.8457221406462, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 1, 'search_cost', 1.098457221406462, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 1, 'l_p_eff', 1.3333333333333333, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 1, 'xi', 1.1968753267607541, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 1, 'censored', 0, NULL, NULL, NULL, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 0, 'mfpt', 97.56840572016698, 2.2311924667613834, 99.94202878462272, 95.19478265571124, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 0, 'search_cost', 0.9756840572016698, 0.022311924667613867, 0.9994202878462273, 0.9519478265571124, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 0, 'l_p_eff', 1.3333333333333333, 0, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 0, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('ea9bffcf32f7', 0, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 1, 'mfpt', 101.33684240985002, 1.3616324529786494, 102.85968704235664, 99.8139977773434, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 1, 'search_cost', 1.0133684240985001, 0.013616324529786592, 1.0285968704235664, 0.998139977773434, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 1, 'l_p_eff', 1.3333333333333333, 0, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 1, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 1, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 2, 'mfpt', 136.97053091078257, 1.7194072972098222, 138.52549182158558, 135.41556999997957, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 2, 'search_cost', 1.3697053091078257, 0.017194072972098247, 1.3852549182158558, 1.3541556999997957, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 2, 'l_p_eff', 1.3333333333333333, 0, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 2, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 2, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 0, 'mfpt', 102.76106616216425, 1.5961804255215215, 102.30455249382572, 103.21757983050279, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 0, 'search_cost', 1.0276106616216425, 0.015961804255215057, 1.0230455249382573, 1.032175798305028, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 0, 'l_p_eff', 1.3333333333333333, 6.661338147750939e-16, 1.3333333333333333, 1.3333333333333333, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 0, 'xi', 1.1968753267607541, 0, 1.1968753267607541, 1.1968753267607541, NULL);
INSERT INTO public.estimates (sweep_id, point_index, observable, value, stderr, even_value, odd_value, bound) VALUES ('f6343dd1449a', 0, 'censored', 0, 0, 0, 0, NULL);
INSERT INTO public.lease (id, holder, expires_at) VALUES (1, NULL, 0);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('41a68cb04346', '4523536680f75fb6fee8594353059356', 'done', 0, 4, 4, 4, 8, 2, '{"L":8,"N":3,"beta":0.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"update":"parallel","start":"steady","warmup":191}', '["error bars from fewer than 8 chunks are rough"]', NULL, '{"format":2,"curves":{"survival":{"tick":1.0,"value":"SEB0P6+/aD+0c2A/dEtYP1s1UT9lOUo/qeBDP1KfPT890zc/0xwyP3bALD+Ydic/gHgiPxqLHT8o4Bg/1EQUP4/jDz+bdQc/HRb/Pq018D7gNOI+/ArVPl6pyD69Ar0+MgyyPoO6pz44/p0+UdKUPuMrjD5VB4Q+mLZ4PvVCaj6KpVw+7MZDPjPBLT5jQxo+HvoIPrQ78z1H8tc9/8O/PbJPqj0zSZc9316GPWPbbj2XS1Q97rc8PVW1Jz0dCxU992oEPdB00TxB3KU8AIuDPFbPUDyuiSU8VioDPOI70Dv1UqU7fA6DO0spTzv1SSM7j6AAOypFyzr7n6E6Y5eAOvwjTDq9twE69lunOSjSWTmRSwk563q4OLvfbjjTuhY4vKqtN953TDfsKvE2C6KvNtawhTZEfzc2uDnHNTinezQAAAAA","stderr":"OdDfOQxf5zcR82Q5TVuNONA67zjeRUA5dOgfOVFrrDl1o5s5DYoDOkV8AjqXXjs6UV48OtHPczqHIHI6hSeSOo8MkToaEKs6i9fFOmeU3jrxBvE6DOMBO2QTCzshYxQ75TodOyv4JTt79Cw7aEwzOwjENzt0OTw78JI/O0wOQjvtuUM7oEhFO/wJSDtiVUw7aXlMO+r7SDuCyUM7+CY9O2h8NTtT2Cw7xTcjO352GjuD0xI7HKkLO4hYBDs+VPs6DR/sOmUG1TpQB8A60kSqOqBDlDo5qIA6NwRfOmnkOzppEBw6PVX+ORMPzzlb2q05OxaWOW1LfDnJOF05rtA9OdJcJDmb1vY4B3e3ODbPgzhtk0c4FDQYOIXruDeiqGY3smUGN4F58TYRGP42+T7ZNsldpTYy+WI2pG32NY+jmzQAAAAA","fit":{"xi":0.9279595792078414,"scale":30.235479942861463,"offset":1.0}}}}', 0, 1, 0, '{"beta":0}', '{"L":8,"N":3,"beta":0}', 0, '{"chunks":{"full":4},"warmups":{"full":0},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('41a68cb04346', '82ece6cf182e10cd5a741f909160cb22', 'done', 1, 4, 4, 4, 10, 2, '{"L":8,"N":3,"beta":5.0,"l_p":1.3333333333333333,"D_c":2.5,"alpha_c":0.1,"update":"parallel","start":"steady","warmup":191}', '["error bars from fewer than 8 chunks are rough"]', NULL, '{"format":2,"curves":{"survival":{"tick":1.0,"value":"9ih0PyqjaD9iL2A/+upXP4ipUD+6i0k/tAZDP3qiPD/EqDY/ys0wP5hGKz8d2yU/OLUgP1GpGz8N2hY/ZiMSP6WjDT83BAU/UuD5Pia56j5tgdw+DirPPvefwj5o1rY+ScGrPiNYoT5LkZc+T2GOPp/DhT6WVHs+NRxsPl/NXT6oW1A+6Nw3PqVBIj6xNw8+IvP8PQBq3z0WP8U9dhmuPcPGmT0X04c9RvFvPde7Uz1Ytzo935IkPdIDET0syP88LZThPKNYrzzt74c8wsJSPH4TIzx6oPs7Pu7BO/sZljsHcGg7YnQ0OylEDDtE1to67x+qOjCBgzoYMko6o2IbOheD7znspo85NzwuOf2j1DhkIYU4crAwOMOo5zcl74g3LEH9NpZK+zVD4ds0AAAAAA==","stderr":"cNw5OYQWsDeDnsw4YZu5ODZmJzmgG1s5pqWSOaN5uzkKm9A5/OTuOZqsAjpr9Q06lRkVOl8WHjokwiE6KWghOs9sHzq6lBg6dq0ROnUWAjrvD9w5dxy9Oa83oTnubXs539JEOaX+Wzn65po5tG/LOUbv+znS1hY6PfMxOgEFTjr6o2c6JCWMOqdSnjpYWao64ve0OihxvTq3z8A6FezCOsKWvzpwsbo6Y3+xOq26qTpS56A6NSiYOsc2kTp+sos6CRuGOo23cTpvTU86aJctOnh6FTpEkwI6MCzmOWIgyTnCQa05VmGbOc2igzllf145ggo9OQ7CITkqIAc5HUTjOLaNwTgkL4U4YkY9OPZiFjj0Z+k3QS+vN1R6gTc1cDI3pXuoNnmy7DU1Ffk0AAAAAA==","fit":{"xi":0.9370661309979651,"scale":29.227982973605616,"offset":1.0}}}}', 0, 1, 0, '{"beta":5}', '{"L":8,"N":3,"beta":5}', 0, '{"chunks":{"full":4},"warmups":{"full":191},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('ea9bffcf32f7', '8c5b58fb9c7d203a0d6e2247c5c75a34', 'done', 0, 4, 4, 4, 7, 1, '{"L":10,"x":0.0,"y":1.0,"noise":5.0,"censored":0.0,"tag":0.0}', '["error bars from fewer than 8 chunks are rough"]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 0, '{"y":1}', '{"y":1}', 0, '{"chunks":{"full":4},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('ea9bffcf32f7', '35605fa691c293d356ad6166da2e3735', 'failed', 1, 1, 4, 1, 9, 0.25, '{"L":10,"x":0.0,"y":2.0,"noise":5.0,"censored":0.0,"tag":0.0}', '["one chunk gives no error bars"]', 'chunk 2 (raised, after 3 attempts): ArithmeticError: as planned', '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":null,"fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 0.75, '{"y":2}', '{"y":2}', 0, '{"chunks":{"full":1},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('f6343dd1449a', 'cf2f816aba4a39c468912355075f2175', 'running', 1, 8, 28, 8, 18, 2, '{"L":10,"x":1.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}', '[]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 5, '{"x":1}', '{"x":1}', 0, '{"chunks":{"full":8},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('f6343dd1449a', '01c1cfefa6564ed37eed213878bea9a7', 'done', 2, 8, 22, 8, 22, 2, '{"L":10,"x":6.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}', '["stopped early: clearly beaten in mfpt by point 1"]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 3.5, '{"x":6}', '{"x":6}', 0, '{"chunks":{"full":8},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.points (sweep_id, point_key, state, point_index, checked, expected_chunks, chunks, revision, cpu_seconds, params, warnings, error, curves, reused_chunks, reference_seconds, seconds_to_go, coords, given, seed, sampling, location) VALUES ('f6343dd1449a', '14fa3284574f5657895517dc66557577', 'running', 0, 10, 44, 10, 26, 2.5, '{"L":10,"x":0.0,"y":0.0,"noise":5.0,"censored":0.0,"tag":0.0}', '[]', NULL, '{"format":2,"curves":{"survival":{"tick":20.0,"value":"AACAP1eYUT8Ymis/634MP3IO5j6yWrw+ITaaPuqDfD72vU4+HUQpPlWVCj7E7OI9Vsq5Pb8cmD35E3k9hu1LPUX2Jj0A1t88rgqWPOUmSTwQ1gY8TMS0O9xXcjuQciI7AAAAAA==","stderr":"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==","fit":{"xi":1.1968753267607541,"scale":127.44286520003578,"offset":20.0}}}}', 0, 0, 8.5, '{"x":0}', '{"x":0}', 0, '{"chunks":{"full":10},"warmups":{"full":null},"set_aside":0,"software":[{"chemosweep":"test"}],"ran":null}', NULL);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e56e55d54f0774b6183c01b4354e91e8', '41a68cb04346', '6846c91ae6733999525da0e69dc2f079', '["order"]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('76b6a7e08452579bf82f1a5b01c0f5d6', '41a68cb04346', '5ccc68607a132c5fb5ef626bab3ed5a4', '["order"]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('6793e0bea8ace9e7b048ddf727fe4cae', '41a68cb04346', 'fce1cae49b84c9aff6fd4c83c926e3d0', '[]', 1);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e1bb87686d1626fb2dc75a72edac6360', '41a68cb04346', '800da2bbcc2cf8baffb79a55985cca17', '[]', 1);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e6944de443050035096b4f7d82cbd092', 'ea9bffcf32f7', 'bfa9382b9611f0b3dee361d6543e0e81', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('7cb5a0862c2f6ee5c994446e0f935a5e', 'ea9bffcf32f7', 'e458e2e96db0bf45aa5ba5217e1adcdc', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('9b91591ba4d08b77c1a7fc3c1cd50685', 'f6343dd1449a', '6a7c6d48dc107043d3eae457745b87f5', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('23ff419b55e818392af41d2b6c4b52f4', 'f6343dd1449a', '259673a462e795cc6e2154960fce6a9e', '[]', 0);
INSERT INTO public.series (series_key, sweep_id, trajectory_key, measure, cpu_seconds) VALUES ('e530f78ddf5ac58d0e1c1878d9091ff4', 'f6343dd1449a', '9d9b6ce3e8cd40bcd39a7a46aaea31be', '[]', 0);
INSERT INTO public.software_versions (id, versions) VALUES ('5f4884298700', '{"chemosweep":"test"}');
INSERT INTO public.specs (sweep_id, document) VALUES ('41a68cb04346', '{"name":"finished","model":"lattice","params":{"L":8,"N":3},"sweep":{"beta":[0,5]},"measure":["order","mfpt_independent","speedup"],"stop":{"chunks":4},"priority":0,"seed":0}');
INSERT INTO public.specs (sweep_id, document) VALUES ('ea9bffcf32f7', '{"name":"failed","model":"bowl","params":{},"sweep":{"y":[1,2]},"measure":[],"stop":{"chunks":4},"priority":0,"seed":0}');
INSERT INTO public.specs (sweep_id, document) VALUES ('f6343dd1449a', '{"name":"paused","model":"bowl","params":{},"sweep":{"x":[0,1,6]},"measure":[],"stop":{"rel_error":0.008,"min_chunks":8,"max_chunks":4096},"goal":{"minimize":"mfpt","by":[]},"priority":0,"seed":0}');
INSERT INTO public.sweeps (number, id, model, state, stop, observables, versions, name, error, idempotency_key, model_version, generation, points, opened, looked_at, done, failed, round_chunks, priority, revision, chunks, created_at, progressed_at, cpu_seconds, forecast_seconds, finished_at, pace, bundled, reused_chunks, plugins, curves, search) VALUES (1, '41a68cb04346', 'lattice', 'done', '{"chunks":4}', '["mfpt","search_cost","l_p_eff","xi","censored","order","mfpt_independent","speedup","lambda_decay","lambda_adv","memory_number","shared_sites"]', '{"chemosweep":"0.1.0+g093a5e04aafb.edited.srce8c3d09e","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}', 'finished', NULL, NULL, 1, 0, 2, 2, 2, 2, 0, NULL, 0, 11, 8, 1800000000, 1800000001.125, 4, 4, 1800000001.125, 4, false, 0, NULL, '{"survival":{"description":"Survival curve","symbol":"S(t)","unit":"","x_name":"t","x_symbol":"t","x_unit":"time","log_x":false,"log_y":true}}', NULL);
INSERT INTO public.sweeps (number, id, model, state, stop, observables, versions, name, error, idempotency_key, model_version, generation, points, opened, looked_at, done, failed, round_chunks, priority, revision, chunks, created_at, progressed_at, cpu_seconds, forecast_seconds, finished_at, pace, bundled, reused_chunks, plugins, curves, search) VALUES (3, 'f6343dd1449a', 'bowl', 'paused', '{"rel_error":0.008,"min_chunks":8,"max_chunks":4096}', '["mfpt","search_cost","l_p_eff","xi","censored"]', '{"chemosweep":"0.1.0+g093a5e04aafb.edited.srce8c3d09e","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}', 'paused', NULL, NULL, 1, 1, 3, 3, 3, 1, 0, 10, 0, 28, 26, 1800000002, 1800000004.25, 6.5, 20, NULL, NULL, false, 0, NULL, '{"survival":{"description":"Survival curve","symbol":"S(t)","unit":"","x_name":"t","x_symbol":"t","x_unit":"time","log_x":false,"log_y":true}}', NULL);
INSERT INTO public.sweeps (number, id, model, state, stop, observables, versions, name, error, idempotency_key, model_version, generation, points, opened, looked_at, done, failed, round_chunks, priority, revision, chunks, created_at, progressed_at, cpu_seconds, forecast_seconds, finished_at, pace, bundled, reused_chunks, plugins, curves, search) VALUES (2, 'ea9bffcf32f7', 'bowl', 'failed', '{"chunks":4}', '["mfpt","search_cost","l_p_eff","xi","censored"]', '{"chemosweep":"0.1.0+g093a5e04aafb.edited.srce8c3d09e","numba":"0.68.1","numpy":"2.4.6","scipy":"1.17.1","python":"3.11.7"}', 'failed', '1 of 2 points failed; point 1: chunk 2 (raised, after 3 attempts): ArithmeticError: as planned', NULL, 1, 0, 2, 2, 2, 1, 1, NULL, 0, 11, 5, 1800000001.125, 1800000002, 1.25, 1.25, 1800000002, 2, false, 0, NULL, '{"survival":{"description":"Survival curve","symbol":"S(t)","unit":"","x_name":"t","x_symbol":"t","x_unit":"time","log_x":false,"log_y":true}}', NULL);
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
ALTER TABLE ONLY public.software_versions
    ADD CONSTRAINT software_versions_pkey PRIMARY KEY (id);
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
