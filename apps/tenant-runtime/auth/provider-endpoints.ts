import { z } from 'zod';
import {
  exchangeCode,
  finishProvider,
  inputs,
  listProviderLinks,
  outputs,
  relinkProvider,
  startProvider,
  unlinkProvider,
} from '#identity';
import { endpoint } from './endpoint.ts';

export const PROVIDER_ENDPOINTS = [
  endpoint({
    id: 'listMethods',
    method: 'GET',
    path: '/auth/methods',
    summary: 'Which ways to sign in are on',
    status: 200,
    output: z.object({
      registration: z.boolean(),
      password: z.boolean(),
      magicLink: z.boolean(),
      providers: z.array(z.string()),
    }),
    run: ({ realm }) => {
      const { registration, password, magicLink, providers } = realm.settings;
      return { registration, password, magicLink, providers: Object.keys(providers) };
    },
  }),
  endpoint({
    id: 'startProvider',
    method: 'GET',
    path: '/auth/providers/:name/start',
    summary: 'Send the browser to an identity provider',
    input: inputs.providerStart,
    status: 302,
    run: ({ realm, visit, input, params: { name = '' } }) => startProvider(realm, visit, name, input),
  }),
  endpoint({
    id: 'finishProvider',
    method: 'GET',
    path: '/auth/providers/:name/callback',
    summary: 'Where the provider sends the browser back to',
    status: 302,
    run: ({ realm, visit, query, params: { name = '' } }) => finishProvider(realm, visit, name, query),
  }),
  endpoint({
    id: 'exchangeCode',
    method: 'POST',
    path: '/auth/providers/exchange',
    summary: 'Sign in with the code that the callback gave your app',
    input: inputs.providerCode,
    status: 200,
    output: outputs.signedIn,
    run: ({ realm, visit, input }) => exchangeCode(realm, visit, input),
  }),
  endpoint({
    id: 'listProviderLinks',
    method: 'GET',
    path: '/auth/providers',
    summary: 'List the providers that you can sign in with',
    token: 'required',
    status: 200,
    output: z.object({ items: z.array(outputs.providerLink), nextCursor: z.null() }),
    run: async ({ realm, session }) => ({
      items: await listProviderLinks(realm, (await session()).user.id),
      nextCursor: null,
    }),
  }),
  endpoint({
    id: 'unlinkProvider',
    method: 'POST',
    path: '/auth/providers/unlink',
    summary: 'Stop a provider from signing you in',
    token: 'required',
    input: inputs.providerLink,
    status: 204,
    run: async ({ session, input }) => unlinkProvider(await session(), input.provider, input.currentPassword),
  }),
  endpoint({
    id: 'relinkProvider',
    method: 'POST',
    path: '/auth/providers/relink',
    summary: 'Undo an unlink',
    token: 'required',
    input: inputs.providerLink,
    status: 204,
    run: async ({ session, input }) => relinkProvider(await session(), input.provider, input.currentPassword),
  }),
];
