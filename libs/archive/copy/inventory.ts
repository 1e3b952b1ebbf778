import { SOUND_FILE } from '#files';
import { isAffordableHashSql, totpContext } from '#identity';
import { ATTEMPT_OUTCOMES, JOB_ARGUMENTS, RUN_STATUSES, RUN_TRIGGERS } from '#jobs';
import { RISKS } from '#migrate';
import type { Limit } from '#problem';
import { qualify } from '#sql';
import {
  ARTIFACTS_TABLE,
  ATTEMPTS_TABLE,
  AUDIT_TABLE,
  CREDENTIALS_TABLE,
  DEPLOYMENTS_TABLE,
  FILES_TABLE,
  GRANTS_TABLE,
  IDEMPOTENCY_TABLE,
  OVERRIDES_TABLE,
  ROLES_TABLE,
  SEAL_TABLE,
  SESSIONS_TABLE,
  STATE_TABLE,
  USERS_TABLE,
} from '#system-tables';
import { secretContext, WEBHOOK_EVENTS, WEBHOOK_TIME, WEBHOOK_URL, WEBHOOKS } from '#webhooks';
import { ARCHIVE_ARTIFACTS } from '../limits.ts';
import { areFinite, has, hasNoNull, isActor, isListOfObjects, isListWhere, isOneOf } from './conditions.ts';

// All that a tenant is, but for the tables of its models. A test fails for a table that is named nowhere here.

/** What a copy can leave out. `rows` and `users` take with them what means nothing without them. */
export type Topic =
  | 'rows'
  | 'artifacts'
  | 'users'
  | 'sessions'
  | 'roles'
  | 'audit'
  | 'events'
  | 'webhooks'
  | 'jobs'
  | 'files'
  | 'secrets';

/** Columns that the vault has sealed. In a copy they are open, and whoever loads it seals them again. */
export interface Sealing {
  readonly columns: readonly string[];
  /** The column that the context is made from. */
  readonly by: string;
  readonly context: (id: string) => string;
}

export interface CarriedTable {
  readonly name: string;
  /** It is left out with any of these. */
  readonly topics: readonly Topic[];
  readonly sealed?: Sealing;
  /** Which rows work only for the tenant id that they were made under. */
  readonly boundToId?: string;
  /** For a stranger's copy: how many rows it may have, and what each must be true of. */
  readonly most?: Limit;
  readonly sound?: (namespace: string) => string;
}

/** A table in the schema that the tenants of a database share. Its rows are loaded without their `tenant_id`. */
export interface SharedTable extends CarriedTable {
  /** For a table that has no `tenant_id`: the rows belong to whoever has the row with this `id`. */
  readonly parent?: { readonly column: string; readonly table: string };
  /** Finds the tenant's rows by an index, where `tenant_id` alone would not. */
  readonly indexed?: string;
  /** Ids that are unique in the whole database, and so differ in a copy under another tenant id. */
  readonly ids?: readonly string[];
  /** Places in the tenant's stream of events. */
  readonly positions?: readonly string[];
  /** An identity column. Rows draw new values, in the order of the old. */
  readonly serial?: string;
  /** What columns become in a copy that must not act on the world. */
  readonly paused?: Readonly<Record<string, string>>;
  /** The rows that such a copy does not get. */
  readonly active?: string;
}

const IS_RISK = `(${RISKS.map((risk) => `@.risk == "${risk}"`).join(' || ')})`;

/** In the tenant's namespace, in an order that satisfies their foreign keys. */
export const SYSTEM_TABLES: readonly CarriedTable[] = [
  {
    name: STATE_TABLE,
    topics: [],
    sound: () => `version >= 0 AND jsonb_typeof(current_names) = 'object' AND NOT EXISTS (
      SELECT FROM jsonb_to_recordset(former_names) AS former (name text, until bigint, version integer)
       WHERE (former.name, former.until, former.version) IS NULL)`,
  },
  {
    name: DEPLOYMENTS_TABLE,
    topics: [],
    sound:
      () => `status IN ('succeeded', 'failed') AND finished_at IS NOT NULL AND ${areFinite('started_at', 'finished_at')}
      AND jsonb_typeof(lineage) = 'object' AND NOT lineage @? 'strict $.* ? (@.type() != "string")'
      AND ${isActor('actor')} AND ${isListWhere('warnings', has('string', 'code', 'message'))}
      AND ${isListWhere('steps', has('string', 'kind', 'reason', 'summary', 'sql'), has('number', 'rows'), IS_RISK)}`,
  },
  {
    name: ARTIFACTS_TABLE,
    topics: ['rows', 'artifacts'],
    most: ARCHIVE_ARTIFACTS,
    sound: () => areFinite('created_at'),
  },
  {
    name: USERS_TABLE,
    topics: ['users'],
    sealed: { columns: ['totp_secret'], by: 'id', context: totpContext },
    sound: () => `(password_hash IS NULL OR ${isAffordableHashSql('password_hash')}) AND json_typeof(claims) = 'object'
      AND ${areFinite('created_at', 'last_login_at')} AND ${hasNoNull('roles', 'recovery_codes')}`,
  },
  {
    name: SESSIONS_TABLE,
    topics: ['users', 'sessions'],
    boundToId: 'true',
    sound: () => areFinite('created_at', 'refreshed_at', 'expires_at'),
  },
  {
    name: CREDENTIALS_TABLE,
    topics: ['users'],
    boundToId: `kind NOT IN ('provider', 'unlinked')`,
    sound: () => `jsonb_typeof(data) = 'object' AND ${areFinite('created_at', 'expires_at')}`,
  },
  { name: ROLES_TABLE, topics: ['roles'], sound: () => hasNoNull('inherits', 'permissions') },
  { name: OVERRIDES_TABLE, topics: ['users', 'roles'], sound: () => hasNoNull('allow', 'deny') },
  {
    name: GRANTS_TABLE,
    topics: ['users', 'roles'],
    sound: () =>
      `${isActor('created_by')} AND ${isActor('revoked_by')} AND ${areFinite('created_at', 'expires_at', 'revoked_at')}`,
  },
  { name: AUDIT_TABLE, topics: ['audit'], sound: () => `id > 0 AND ${areFinite('at')}` },
  { name: SEAL_TABLE, topics: ['audit'] },
  { name: IDEMPOTENCY_TABLE, topics: ['rows', 'sessions'], boundToId: 'true' },
  { name: FILES_TABLE, topics: ['files'], boundToId: `state IN ('pending', 'discarded')`, sound: () => SOUND_FILE },
  { name: ATTEMPTS_TABLE, topics: ['users', 'sessions'], boundToId: 'true' },
];

/** Parents first. The tenant's row of `streams` is in the manifest. */
export const SHARED_TABLES: readonly SharedTable[] = [
  {
    name: 'outbox',
    topics: ['rows', 'events'],
    indexed: 'position IS NULL OR position IS NOT NULL',
    positions: ['position'],
    serial: 'serial',
    sound: (namespace) =>
      `${areFinite('at')} AND schema_hash IN (SELECT schema_hash FROM ${qualify(namespace, DEPLOYMENTS_TABLE)})`,
  },
  {
    name: 'webhooks',
    topics: ['webhooks'],
    ids: ['id'],
    sealed: { columns: ['secret', 'old_secret'], by: 'id', context: secretContext },
    paused: { status: `CASE status WHEN 'active' THEN 'paused' ELSE status END` },
    most: WEBHOOKS,
    sound:
      () => `status IN ('active', 'paused', 'disabled') AND url ~* '^https?://' AND length(url) <= ${WEBHOOK_URL.max}
      AND cardinality(events) <= ${WEBHOOK_EVENTS.max} AND timeout_seconds BETWEEN 1 AND ${WEBHOOK_TIME.max}`,
  },
  {
    name: 'deliveries',
    topics: ['rows', 'events', 'webhooks'],
    parent: { column: 'webhook_id', table: 'webhooks' },
    ids: ['webhook_id'],
    positions: ['position'],
    sound: () =>
      `status IN ('pending', 'succeeded', 'failed') AND failures >= 0 AND ${isListOfObjects('attempts')}
       AND ${areFinite('created_at', 'due_at')}`,
  },
  {
    name: 'set_aside',
    topics: ['rows', 'events', 'jobs', 'webhooks'],
    positions: ['after', 'through'],
    active: 'true',
    sound: () => `${areFinite('due_at')} AND failures >= 0`,
  },
  // A count is trusted while it is recent, so one from the future would stand for good. The hour is for another's clock.
  { name: 'job_queues', topics: [], sound: () => `waiting >= 0 AND counted_at < now() + interval '1 hour'` },
  {
    name: 'job_schedules',
    topics: ['jobs'],
    sound: () => areFinite('next_at', 'last_fired_at'),
  },
  {
    name: 'job_runs',
    topics: ['jobs'],
    active: `status IN ('queued', 'running')`,
    sound: () => `json_typeof(args) = 'object' AND octet_length(args::text) <= ${JOB_ARGUMENTS.max}
      AND ${isOneOf('status', RUN_STATUSES)} AND ${isOneOf('trigger', RUN_TRIGGERS)}
      AND least(attempts, failures, interruptions) >= 0
      AND ${areFinite('created_at', 'due_at', 'started_at', 'finished_at')}`,
  },
  {
    name: 'job_attempts',
    topics: ['jobs'],
    sound: () => `${isOneOf('outcome', ATTEMPT_OUTCOMES)} AND json_typeof(logs) = 'array'
      AND ${areFinite('started_at', 'finished_at')}`,
  },
];

/** Tables of which the manifest holds the tenant's part. */
export const IN_MANIFEST: readonly string[] = [
  'terrace.tenants',
  'terrace.audit_anchors',
  'terrace.schema_sources',
  'terrace.service_keys',
  'terrace.tenant_secrets',
  'terrace_events.streams',
];

/** Tables that know of a tenant and that no copy carries, each with the reason. */
export const LEFT_OUT: Readonly<Record<string, string>> = {
  'terrace.memberships': "Accounts belong to the installation, and a restore must not bring back one's access.",
  'terrace.invitations': 'As memberships.',
  'terrace.activity': "The installation's record of what was done to the tenant, which no restore may rewrite.",
  'terrace.operations': "The installation's own work.",
  'terrace.rollout_tenants': "A fleet's history.",
  'terrace.audit_marks': 'A reminder for the workers. A load is followed by a new one.',
  'terrace.file_sweeps': 'As audit_marks.',
  'terrace.relay_marks': 'As audit_marks.',
  'terrace.backups': 'A backup does not hold the others.',
  'terrace.backup_schedules': 'Restoring an old backup must not change how backups are taken.',
  'terrace.move_copies': 'What a move has yet to drop.',
  'terrace_events.departures': 'The fence of a move, which belongs to the place that the tenant is leaving.',
  'terrace_events.departure_changes': 'As departures.',
  'terrace.function_cache': 'Functions fill it again.',
  'terrace.function_logs': 'They are of calls to the tenant that is copied.',
  'terrace.storage': 'It is measured again.',
  'terrace.usage': 'What has been used is owed, whatever is restored.',
  'terrace.domains': 'A domain leads to one tenant, and is verified for that one.',
  'terrace_events.user_changes': 'It only tells runtimes what to forget.',
  'terrace_events.format': "The database's own.",
};
