import { FlaskConical, KeyRound, LogIn, ShieldCheck, UserCog, Users } from 'lucide-react';
import { page, type Feature } from '../shell/feature.ts';

export const feature: Feature = {
  tenantRoutes: [
    page('access/users', 'Users', async () => (await import('./users/users-page.tsx')).UsersPage),
    page('access/users/:id', 'User', async () => (await import('./users/user-page.tsx')).UserPage, {
      parent: ['Users', 'access/users'],
    }),
    page('access/roles', 'Roles', async () => (await import('./roles/roles-page.tsx')).RolesPage),
    page(
      'access/playground',
      'Policy playground',
      async () => (await import('./playground/playground-page.tsx')).PlaygroundPage,
      { role: 'admin' },
    ),
    page('access/sign-in', 'Sign-in', async () => (await import('./sign-in/sign-in-page.tsx')).SignInPage),
    page('access/keys', 'Service keys', async () => (await import('./keys/keys-page.tsx')).KeysPage),
    page('access/members', 'Members', async () => (await import('./members/members-page.tsx')).MembersPage),
  ],
  tenantNav: [
    { group: 'Access', order: 10, label: 'Users', to: 'access/users', icon: Users },
    {
      group: 'Access',
      order: 20,
      label: 'Roles',
      to: 'access/roles',
      icon: ShieldCheck,
      keywords: ['permissions', 'grants'],
    },
    {
      group: 'Access',
      order: 30,
      label: 'Playground',
      to: 'access/playground',
      icon: FlaskConical,
      role: 'admin',
      keywords: ['policies', 'explain', 'rules'],
    },
    {
      group: 'Access',
      order: 40,
      label: 'Sign-in',
      to: 'access/sign-in',
      icon: LogIn,
      keywords: ['auth', 'providers', 'jwt', 'oauth', 'rate limits', 'signing keys'],
    },
    { group: 'Access', order: 50, label: 'Service keys', to: 'access/keys', icon: KeyRound, keywords: ['api keys'] },
    {
      group: 'Access',
      order: 60,
      label: 'Members',
      to: 'access/members',
      icon: UserCog,
      keywords: ['team', 'invitations'],
    },
  ],
};
