import { randomBytes } from 'node:crypto';
import type { Call, TenantRoute } from '../routing/route.ts';
import { tagsOf } from './document-route.ts';
import { PAGE_SCRIPT } from './page-script.ts';
import { PAGE_STYLE } from './page-style.ts';

/** `GET /docs` */
export const PAGE_ROUTE: TenantRoute = {
  method: 'GET',
  path: '/docs',
  access: 'public',
  handle: (call) => {
    const nonce = randomBytes(16).toString('base64');
    const headers = { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': policy(nonce) };
    return { status: 200, headers, body: page(call, nonce) };
  },
};

/** Tenants reached by path share an origin, so being from this origin does not make a script or a style trusted. */
function policy(nonce: string): string {
  return [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src 'nonce-${nonce}'`,
    'img-src data:',
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function page({ tenant, prefix }: Call, nonce: string): string {
  const base = escaped(prefix);
  const links = tagsOf(tenant.schema).map(
    (tag) => `<li><a href="#${escaped(encodeURIComponent(tag))}">${escaped(tag)}</a></li>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(tenant.slug)} API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" nonce="${nonce}" href="${base}/docs/swagger-ui.css">
<style nonce="${nonce}">${PAGE_STYLE}</style>
</head>
<body data-document="${base}/openapi.json">
<nav aria-label="Models">
<input type="search" placeholder="Find a model" aria-label="Find a model">
<ul>${links.join('')}</ul>
<a href="${base}/openapi.json">OpenAPI document</a>
</nav>
<main id="operations"></main>
<script nonce="${nonce}" src="${base}/docs/swagger-ui-bundle.js"></script>
<script nonce="${nonce}">${PAGE_SCRIPT}</script>
</body>
</html>
`;
}
