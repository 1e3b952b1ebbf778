import { page, type Feature } from '../shell/feature.ts';

export const feature: Feature = {
  publicRoutes: [
    page('/login', 'Sign in', async () => (await import('./login-page.tsx')).LoginPage),
    page('/login/operator', 'Operator sign-in', async () => (await import('./operator-page.tsx')).OperatorPage),
    page('/signup', 'Create an account', async () => (await import('./signup-page.tsx')).SignupPage),
    page('/forgot', 'Forgotten password', async () => (await import('./recovery-pages.tsx')).ForgotPage),
    page('/reset-password', 'New password', async () => (await import('./recovery-pages.tsx')).ResetPage),
    page('/verify-email', 'Verify your address', async () => (await import('./verify-page.tsx')).VerifyPage),
    page('/invitation', 'Invitation', async () => (await import('./invitation-page.tsx')).InvitationPage),
  ],
};
