export const TENANT_TABLES = `
  CREATE TABLE terrace.installation (
    id           text PRIMARY KEY,
    secret_check text,
    signing_keys jsonb
  );
  INSERT INTO terrace.installation (id) VALUES (left(gen_random_uuid()::text, 8));

  CREATE TABLE terrace.clusters (
    id              uuid PRIMARY KEY,
    name            text NOT NULL UNIQUE,
    address         text,
    shared_password text,
    shared_ready    boolean NOT NULL DEFAULT false
  );
  INSERT INTO terrace.clusters (id, name) VALUES (gen_random_uuid(), 'default');

  CREATE TABLE terrace.tenants (
    id             uuid PRIMARY KEY,
    slug           text COLLATE "C" NOT NULL UNIQUE,
    name           text NOT NULL,
    mode           text NOT NULL,
    status         text NOT NULL,
    tier           text NOT NULL,
    version        integer NOT NULL DEFAULT 0,
    format         integer NOT NULL DEFAULT 1,
    settings       jsonb NOT NULL DEFAULT '{}',
    cluster_id     uuid NOT NULL REFERENCES terrace.clusters,
    database_name  text NOT NULL,
    namespace      text NOT NULL,
    login          text NOT NULL,
    password       text NOT NULL,
    revision       bigint NOT NULL DEFAULT 0,
    provisioned_at timestamptz,
    suspended_by   text,
    purge_at       timestamptz,
    created_at     timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX tenants_revision ON terrace.tenants (revision);
  CREATE INDEX tenants_purge_at ON terrace.tenants (purge_at) WHERE purge_at IS NOT NULL;

  CREATE TABLE terrace.service_keys (
    id         uuid PRIMARY KEY,
    tenant_id  uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
    name       text NOT NULL,
    hash       text NOT NULL UNIQUE,
    prefix     text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz,
    revoked_at timestamptz
  );
  CREATE INDEX service_keys_tenant ON terrace.service_keys (tenant_id);

  CREATE TABLE terrace.schema_sources (
    hash   text PRIMARY KEY,
    source text NOT NULL
  );

  CREATE TABLE terrace.revision (value bigint NOT NULL);
  INSERT INTO terrace.revision VALUES (0);

  CREATE TABLE terrace.runtimes (
    id       uuid PRIMARY KEY,
    revision bigint NOT NULL,
    format   integer NOT NULL DEFAULT 1,
    seen_at  timestamptz NOT NULL
  );`;
