import { randomBytes } from 'node:crypto';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { pathOf } from '#http';
import { Problem } from '#problem';
import { BuiltFiles, ENCODINGS, type BuiltFile } from './built-files.ts';
import { fileHeaders, pagePolicy, type Addresses } from './page-headers.ts';

const INDEX = 'index.html';
const NONCE_PLACEHOLDER = '__CSP_NONCE__';
const HTML = 'text/html; charset=utf-8';
/** An asset's name has the hash of its content in it. */
const FOR_EVER = 'public, max-age=31536000, immutable';
/** Any first segment but the API's, so that a wrong API path stays a problem and never turns into a page. */
const SECTION = '/:section(^(?!v1$).+$)';

const NOT_BUILT = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>Terrace: the console is not built</title>
<h1>The console is not built</h1>
<p>Run <code>npm run build</code> in Terrace's folder, and reload this page.</p>
<p>The admin API works without it, and <a href="/v1/openapi.json">describes itself</a>.</p>
</html>
`;

/** Serves the build in `folder`. The console routes in the browser, so any path that is not a file is its one page. */
export function serveConsole(fastify: FastifyInstance, addresses: Addresses, folder: string): void {
  const files = new BuiltFiles(folder);
  const headers = fileHeaders(addresses);

  async function sendAsset(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const file = await files.find(pathOf(request.url).slice(1));
    if (!file)
      throw new Problem('not_found', 'The console has no such file. If it has been upgraded, reload the page.');
    return sendFile(file, FOR_EVER, request, reply.headers(headers));
  }

  async function sendPage(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const path = pathOf(request.url).slice(1);
    const file = path === INDEX ? undefined : await files.find(path);
    reply.headers(headers);
    if (file) return sendFile(file, 'no-cache', request, reply);
    // A program that calls a wrong address is better served by a problem than by a page.
    if (path !== '' && !request.headers.accept?.includes('text/html')) {
      throw new Problem('not_found', `There is no route ${request.method} /${path}.`);
    }

    const html = (await files.find(INDEX))?.bodies.identity.toString();
    reply.type(HTML).header('cache-control', 'no-store');
    if (html === undefined) return reply.code(404).send(NOT_BUILT);
    const nonce = randomBytes(18).toString('base64');
    const page = html.replaceAll(NONCE_PLACEHOLDER, nonce);
    return reply.header('content-security-policy', pagePolicy(addresses, page, nonce)).send(page);
  }

  fastify.get('/assets/*', sendAsset);
  for (const url of ['/', SECTION, `${SECTION}/*`]) fastify.get(url, sendPage);
}

function sendFile(file: BuiltFile, caching: string, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  reply.headers({ 'cache-control': caching, etag: file.etag, vary: 'accept-encoding' });
  if (request.headers['if-none-match'] === file.etag) return reply.code(304).send();
  // Browsers give no order of preference, so of what they accept the smallest is taken.
  const accepted = new Negotiator(request).encodings([...ENCODINGS]);
  const encoding = ENCODINGS.find((name) => accepted.includes(name) && file.bodies[name]) ?? 'identity';
  if (encoding !== 'identity') reply.header('content-encoding', encoding);
  return reply.type(file.type).send(file.bodies[encoding]);
}
