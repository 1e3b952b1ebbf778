import { z } from 'zod';
import { fields } from '#identity';
import type { Limit } from '#problem';
import { INHERITED_ROLES, PERMISSIONS } from './limits.ts';

function setOf(item: z.ZodString, { name, max }: Limit): z.ZodType<string[], string[]> {
  return z
    .array(item)
    .max(max, `must have at most ${max} entries (${name})`)
    .overwrite((items) => [...new Set(items)]);
}

const permission = z
  .string()
  .max(200)
  .regex(
    /^(?:\*|(?:\*|[\p{ID_Continue}-]+)\.(?:\*|[\p{ID_Continue}-]+))$/u,
    'must be like post.read, post.*, *.read or *',
  );

export const permissionList = setOf(permission, PERMISSIONS);

export const roleName = z
  .string()
  .regex(/^[\p{L}\d][\p{L}\d_.:-]{0,63}$/u, 'must be up to 64 letters, digits and _ . : -');

export const roleFields = z
  .strictObject({
    description: fields.plainText.max(500).nullable(),
    inherits: setOf(roleName, INHERITED_ROLES),
    permissions: permissionList,
  })
  .partial();

export const overrideFields = z.strictObject({ allow: permissionList.default([]), deny: permissionList.default([]) });

export const grantFields = z.strictObject({
  role: roleName,
  scope: z.union([fields.plainText.max(255), z.int()]).describe('The value that hasGrant compares, such as an id.'),
  model: fields.plainText.max(200).nullish(),
});
