import { Injectable } from '@nestjs/common';
import {
  checkPermit,
  checkTransform,
  contentHeaders,
  contentKey,
  findFile,
  findLinkedFile,
  originalOf,
  parseRange,
  presentation,
  signPermit,
  takeSigned,
  takeTransform,
  transformQuery,
  untilStalled,
  variantOf,
  Variants,
  type Permit,
  type Rendition,
  type Transform,
} from '#files';
import { Host } from '#host';
import { problemDocument } from '#http';
import { invalidFields, Problem } from '#problem';
import { isUnchanged, Parameters } from '#query';
import type { Answer, Call } from '../routing/route.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { bodyOf, FileCalls, idOf } from './file-calls.ts';
import { linkRequest } from './shapes.ts';

/** How long a browser may go on showing a link's file without asking whether it is still there. */
const LINK_CACHE_SECONDS = 3600;

@Injectable()
export class ContentRoutes {
  readonly #variants = new Variants();

  constructor(
    private readonly host: Host,
    private readonly calls: FileCalls,
    router: TenantRouter,
  ) {
    router.add(
      { method: 'GET', path: '/files/:id/content', access: 'policy', handle: (call) => this.#download(call) },
      {
        method: 'POST',
        path: '/files/:id/links',
        access: 'policy',
        onlyReads: true,
        handle: (call) => this.#link(call),
      },
    );
  }

  async #download(call: Call): Promise<Answer> {
    const [files, id, parameters] = [this.calls.of(call), idOf(call), new Parameters(call.query)];
    const [transform, download, signed] = [
      takeTransform(parameters),
      parameters.takeBoolean('download'),
      takeSigned(parameters),
    ];
    parameters.finish();
    const secondsLeft = signed && checkPermit(this.host.vault, permitFor(call, transform, download), signed);
    const file = await (signed ? findLinkedFile(files, id) : findFile(files, id));

    const variant = transform && variantOf(file, transform);
    const validators = {
      etag: `"${variant?.digest ?? file.sha256}"`,
      // Without a link every use is revalidated, which is when the policies are asked again.
      'cache-control': secondsLeft
        ? `private, max-age=${Math.min(secondsLeft, LINK_CACHE_SECONDS)}`
        : 'private, no-cache',
    };
    if (isUnchanged(call.headers['if-none-match'], validators.etag)) return { status: 304, headers: validators };
    const name = variant && transform.format ? `${file.name.replace(/\.\w{1,5}$/, '')}.${variant.format}` : file.name;
    const headers = {
      ...validators,
      ...contentHeaders(variant ? `image/${variant.format}` : file.type, name, download),
    };
    return send(call, variant ? await this.#variants.open(files, file, variant) : originalOf(files, file), headers);
  }

  async #link(call: Call): Promise<Answer> {
    const files = this.calls.of(call);
    const { expiresIn, download, direct, ...showing } = bodyOf(call, linkRequest);
    const transform = checkTransform(showing);
    if (direct && transform) {
      throw invalidFields([{ field: 'direct', code: 'invalid_value', message: 'cannot be combined with a transform' }]);
    }
    const file = await findFile(files, idOf(call));
    if (transform) variantOf(file, transform);

    const expiresAt = new Date((Math.ceil(Date.now() / 1000) + expiresIn) * 1000);
    const shown = presentation(file.type, file.name, download);
    const presigned = direct
      ? await files.storage.presign(contentKey(files.tenantId, file), {
          method: 'GET',
          expiresInSeconds: expiresIn,
          contentType: shown['content-type'],
          contentDisposition: shown['content-disposition'],
        })
      : undefined;
    const query = signPermit(this.host.vault, permitFor(call, transform, download), expiresAt);
    const url = presigned?.url ?? this.calls.urlOf(call, `/files/${file.id}/content`, query);
    return { status: 201, body: JSON.stringify({ url, expiresAt }), headers: { 'cache-control': 'no-store' } };
  }
}

/** The transform is signed too, so a link to a thumbnail does not lead to the original. */
function permitFor(call: Call, transform: Transform | undefined, download: boolean): Permit {
  const query = [transformQuery(transform), download && 'download=true'].filter(Boolean).join('&');
  return { tenantId: call.tenant.id, method: 'GET', id: idOf(call), query };
}

async function send(call: Call, { size, read }: Rendition, given: Readonly<Record<string, string>>): Promise<Answer> {
  const { range: wanted, 'if-range': condition = given.etag } = call.headers;
  const range = condition === given.etag ? parseRange(wanted, size) : undefined;
  if (range === 'unsatisfiable') {
    const problem = new Problem('range_not_satisfiable', `The range starts past the end: there are ${size} bytes.`);
    const headers = { 'content-type': 'application/problem+json', 'content-range': `bytes */${size}` };
    return { status: problem.status, headers, body: JSON.stringify(problemDocument(problem, call.requestId)) };
  }
  const headers = {
    ...given,
    'accept-ranges': 'bytes',
    'content-length': String(range ? range.end - range.start + 1 : size),
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${size}` }),
  };
  return { status: range ? 206 : 200, headers, body: untilStalled(await read(range)) };
}
