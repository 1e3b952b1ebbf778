import { page, type Feature } from '../shell/feature.ts';

export const feature: Feature = {
  routes: [
    page('/account', 'Account', async () => (await import('./account-page.tsx')).AccountPage, {
      children: [
        page('', 'Sign-in', async () => (await import('./sign-in-tab.tsx')).SignInTab),
        page('sessions', 'Sessions', async () => (await import('./sessions-tab.tsx')).SessionsTab),
        page('tokens', 'Personal tokens', async () => (await import('./tokens-tab.tsx')).TokensTab),
        page('memberships', 'Memberships', async () => (await import('./memberships-tab.tsx')).MembershipsTab),
      ],
    }),
  ],
};
