import { z } from 'zod';
import { outputs, type SignedIn, type UserView } from '#identity';

export const OPERATOR_ROLE = 'operator';

export const accountView = outputs.user.omit({ roles: true, claims: true }).extend({ operator: z.boolean() });

export const signedInView = z.object({
  token: z.string(),
  refreshToken: z.string(),
  expiresIn: z.int(),
  account: accountView,
});

export type AccountView = z.output<typeof accountView>;
export type SignedInView = z.output<typeof signedInView>;

export function toAccount({ roles, claims: _, ...user }: UserView): AccountView {
  return { ...user, operator: roles.includes(OPERATOR_ROLE) };
}

export function toSignedIn({ accessToken, refreshToken, expiresIn, user }: SignedIn): SignedInView {
  return { token: accessToken, refreshToken, expiresIn, account: toAccount(user) };
}
