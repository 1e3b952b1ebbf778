import type { Config } from '#config';
import { withFragment } from '#identity';

/** The pages of the console that take a token. Links to them are in people's mailboxes, so the paths are fixed. */
const PAGES = {
  'reset-password': '/reset-password',
  'verify-email': '/verify-email',
  invitation: '/invitation',
  operator: '/login/operator',
} as const;

type Page = keyof typeof PAGES;

export function pageUrl({ controlUrl }: Config, page: Page): string {
  return controlUrl + PAGES[page];
}

export function linkTo(config: Config, page: Page, token: string): string {
  return withFragment(pageUrl(config, page), { token });
}
