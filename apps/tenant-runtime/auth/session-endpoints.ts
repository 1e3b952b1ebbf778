import { z } from 'zod';
import {
  inputs,
  listSessions,
  login,
  logout,
  outputs,
  publicKeys,
  refresh,
  register,
  revokeOtherSessions,
  revokeSession,
  userView,
} from '#identity';
import { Problem } from '#problem';
import { endpoint } from './endpoint.ts';

export const SESSION_ENDPOINTS = [
  endpoint({
    id: 'register',
    method: 'POST',
    path: '/auth/register',
    summary: 'Sign up with an e-mail address and a password',
    input: inputs.register,
    status: 201,
    output: outputs.signedIn,
    mayAccept: true,
    run: ({ realm, visit, input }) => register(realm, visit, input),
  }),
  endpoint({
    id: 'login',
    method: 'POST',
    path: '/auth/login',
    summary: 'Sign in with a password',
    input: inputs.login,
    status: 200,
    output: outputs.signedIn,
    run: ({ realm, visit, input }) => login(realm, visit, input),
  }),
  endpoint({
    id: 'refresh',
    method: 'POST',
    path: '/auth/refresh',
    summary: 'Trade a refresh token for new tokens',
    input: inputs.refresh,
    status: 200,
    output: outputs.signedIn,
    run: ({ realm, visit, input }) => refresh(realm, visit, input.refreshToken),
  }),
  endpoint({
    id: 'logout',
    method: 'POST',
    path: '/auth/logout',
    summary: 'End the session of a refresh token, or else of the bearer token',
    token: 'optional',
    input: inputs.logout,
    status: 204,
    run: async ({ realm, visit, input, hasToken, session }) => {
      if (input.refreshToken !== undefined) return logout(realm, visit, input.refreshToken);
      if (!hasToken) throw new Problem('unauthenticated', 'Send the refresh token in the body, or the access token.');
      const call = await session();
      return revokeSession(call, call.session.id);
    },
  }),
  endpoint({
    id: 'me',
    method: 'GET',
    path: '/auth/me',
    summary: 'Show the signed-in user',
    token: 'required',
    status: 200,
    output: outputs.user,
    run: async ({ caller }) => userView((await caller()).user),
  }),
  endpoint({
    id: 'listSessions',
    method: 'GET',
    path: '/auth/sessions',
    summary: 'List your sessions',
    token: 'required',
    status: 200,
    output: z.object({ items: z.array(outputs.session), nextCursor: z.null() }),
    run: async (call) => {
      const { realm, user, session } = await call.session();
      return { items: await listSessions(realm, user.id, session.id), nextCursor: null };
    },
  }),
  endpoint({
    id: 'revokeOtherSessions',
    method: 'DELETE',
    path: '/auth/sessions',
    summary: 'End all your sessions but this one',
    token: 'required',
    status: 204,
    run: async ({ session }) => revokeOtherSessions(await session()),
  }),
  endpoint({
    id: 'revokeSession',
    method: 'DELETE',
    path: '/auth/sessions/:id',
    summary: 'End one of your sessions',
    token: 'required',
    status: 204,
    run: async ({ session, params: { id = '' } }) => revokeSession(await session(), id),
  }),
  endpoint({
    id: 'jwks',
    method: 'GET',
    path: '/auth/jwks.json',
    summary: 'The public keys that verify access tokens',
    status: 200,
    output: z.object({ keys: z.array(z.record(z.string(), z.string())) }),
    run: ({ realm }) => ({ keys: publicKeys(realm) }),
  }),
];
