import { ANONYMOUS, type Principal, type Reader } from '#query';
import { compileSchema, modelNamed } from '#schema';
import { SAMPLE } from '../grammars/sample.ts';

export const schema = compileSchema(SAMPLE);
export const item = modelNamed(schema, 'Item');

export const SERVICE: Principal = { kind: 'service', id: 'key' };
export const USER: Principal = {
  kind: 'user',
  id: 'user',
  email: null,
  claims: { orgId: 1, teams: ['a'] },
  roles: new Set(['editor']),
  permissions: { allowed: ['*.read'], denied: [] },
  grants: [{ role: 'editor', scope: '1', model: null, expiresAt: null }],
};

export const READERS: readonly Reader[] = [USER, SERVICE, ANONYMOUS].map((principal) => ({
  schema,
  principal,
  namespace: 'tenant',
  cursorKey: Buffer.alloc(32, 1),
}));
