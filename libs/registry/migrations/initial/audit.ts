export const AUDIT_TABLES = `
  CREATE TABLE terrace.activity (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at         timestamptz NOT NULL DEFAULT now(),
    tenant_id  uuid,
    action     text NOT NULL,
    actor_type text NOT NULL,
    actor_id   text,
    input      json NOT NULL,
    result_id  text,
    status     integer,
    request_id text NOT NULL,
    address    text NOT NULL
  );
  CREATE INDEX activity_tenant ON terrace.activity (tenant_id, id);
  CREATE INDEX activity_actor ON terrace.activity (actor_id, id);

  CREATE TABLE terrace.audit_anchors (
    tenant_id uuid PRIMARY KEY REFERENCES terrace.tenants ON DELETE CASCADE,
    anchor    text NOT NULL,
    swept_at  timestamptz NOT NULL DEFAULT now()
  );
  CREATE INDEX audit_anchors_swept_at ON terrace.audit_anchors (swept_at);

  CREATE TABLE terrace.audit_marks (
    tenant_id uuid PRIMARY KEY,
    count     integer NOT NULL DEFAULT 1,
    due_at    timestamptz NOT NULL DEFAULT now()
  );`;
