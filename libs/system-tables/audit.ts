import { qualify } from '#sql';
import { AUDIT_TABLE } from './names.ts';

export function auditTables(namespace: string): string[] {
  const audit = qualify(namespace, AUDIT_TABLE);
  return [
    `CREATE TABLE ${audit} (
       id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
       at         timestamptz NOT NULL DEFAULT now(),
       model      text NOT NULL,
       record_id  text NOT NULL,
       action     text NOT NULL,
       actor_type text NOT NULL,
       actor_id   text,
       request_id text,
       address    text,
       before     json,
       after      json
     )`,
    `CREATE INDEX ${AUDIT_TABLE}_record ON ${audit} (model, record_id, id)`,
  ];
}
