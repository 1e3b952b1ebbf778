import { auditTables, identityTables, USERS_TABLE } from '#system-tables';

export const ACCOUNT_TABLES = `
  ${[...identityTables('terrace'), ...auditTables('terrace')].join(';\n')};

  CREATE TABLE terrace.memberships (
    tenant_id  uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
    account_id text NOT NULL REFERENCES terrace.${USERS_TABLE} ON DELETE CASCADE,
    role       text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (tenant_id, account_id)
  );
  CREATE INDEX memberships_account ON terrace.memberships (account_id);

  CREATE TABLE terrace.invitations (
    id         uuid PRIMARY KEY,
    tenant_id  uuid NOT NULL REFERENCES terrace.tenants ON DELETE CASCADE,
    email      text NOT NULL,
    role       text NOT NULL,
    hash       text NOT NULL UNIQUE,
    invited_by text REFERENCES terrace.${USERS_TABLE} ON DELETE CASCADE,
    created_at timestamptz NOT NULL,
    expires_at timestamptz NOT NULL,
    UNIQUE (tenant_id, email)
  );`;
