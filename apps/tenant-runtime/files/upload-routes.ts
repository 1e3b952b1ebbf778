import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import {
  beginUpload,
  checkPermit,
  finalizeUpload,
  receive,
  settle,
  signPermit,
  stage,
  takeSigned,
  viewFile,
  type Arrival,
  type Body,
  type Permit,
  type StoredFile,
} from '#files';
import { Host } from '#host';
import type { Upload } from '#http';
import { parseFields, Problem } from '#problem';
import { Parameters } from '#query';
import { FILE_SIZE } from '#schema';
import type { Answer, Call } from '../routing/route.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { bodyOf, FileCalls, idOf } from './file-calls.ts';
import { beginning, intent, type begun } from './shapes.ts';

@Injectable()
export class UploadRoutes {
  /** A body can be read once, and its handler runs again if the tenant is deployed to or moved as it ends. */
  readonly #arrived = new WeakMap<Upload, Arrival>();
  readonly #busy = new Set<string>();

  constructor(
    private readonly host: Host,
    private readonly calls: FileCalls,
    router: TenantRouter,
  ) {
    const upload = '/files/uploads/:id';
    router.add(
      { method: 'POST', path: '/files', access: 'policy', streamsBody: true, handle: (call) => this.#upload(call) },
      { method: 'POST', path: '/files/uploads', access: 'policy', handle: (call) => this.#begin(call) },
      { method: 'PUT', path: upload, access: 'public', streamsBody: true, handle: (call) => this.#stage(call) },
      { method: 'POST', path: `${upload}/finalize`, access: 'policy', handle: (call) => this.#finalize(call) },
    );
  }

  #upload(call: Call): Promise<Answer> {
    const parameters = new Parameters(call.query);
    const [name, folder, field] = ['name', 'folder', 'field'].map((parameter) => parameters.take(parameter));
    const given = { name, folder, field, tags: parameters.takeNames('tags') };
    parameters.finish();
    const upload = uploadOf(call);
    if (/^multipart\/form-data/i.test(call.headers['content-type'] ?? '')) {
      throw new Problem('unsupported_media_type', 'Send the file itself as the body, not a form that holds it.');
    }
    return this.calls.changing(call, async (files) => {
      const arrival = this.#arrived.get(upload) ?? (await receive(files, parseFields(intent, given), streamOf(call)));
      this.#arrived.set(upload, arrival);
      return created(call, await settle(files, arrival));
    });
  }

  #begin(call: Call): Promise<Answer> {
    return this.calls.changing(call, async (files) => {
      const { size, ...wanted } = bodyOf(call, beginning);
      const { id, expiresAt, request } = await beginUpload(files, wanted, size);
      const signed = (): string => signPermit(this.host.vault, permitFor(call, id), expiresAt);
      const body: z.output<typeof begun> = {
        id,
        method: 'PUT',
        url: request?.url ?? this.calls.urlOf(call, `/files/uploads/${id}`, signed()),
        headers: request?.headers ?? { 'content-type': 'application/octet-stream' },
        expiresAt: expiresAt.toISOString(),
      };
      return { status: 201, body: JSON.stringify(body), headers: { 'cache-control': 'no-store' } };
    });
  }

  async #stage(call: Call): Promise<Answer> {
    const [files, id, parameters] = [this.calls.of(call), idOf(call), new Parameters(call.query)];
    const signed = takeSigned(parameters);
    parameters.finish();
    checkPermit(this.host.vault, permitFor(call, id), signed);
    await this.#alone(call, () => stage(files, id, streamOf(call)));
    return { status: 200 };
  }

  #finalize(call: Call): Promise<Answer> {
    new Parameters(call.query).finish();
    return this.calls.changing(call, async (files) =>
      created(call, await this.#alone(call, () => finalizeUpload(files, idOf(call)))),
    );
  }

  /** Each attempt takes the upload's size in the store while it runs, and only one such size is reserved. */
  async #alone<Result>(call: Call, work: () => Promise<Result>): Promise<Result> {
    const { tenant, principal, method } = call;
    // With the caller in it, nobody else learns of the upload from a refusal.
    const key = `${tenant.id} ${idOf(call)} ${method} ${principal.kind === 'anonymous' ? '' : principal.id}`;
    if (this.#busy.has(key)) {
      throw new Problem('operation_in_progress', 'The same request is under way for this upload. Wait for its answer.');
    }
    this.#busy.add(key);
    try {
      return await work();
    } finally {
      this.#busy.delete(key);
    }
  }
}

function permitFor({ tenant }: Call, id: string): Permit {
  return { tenantId: tenant.id, method: 'PUT', id, query: '' };
}

function uploadOf({ upload }: Call): Upload {
  if (!upload) throw new Error('The route does not stream its body');
  return upload;
}

function streamOf(call: Call): Body {
  const { 'content-length': length, 'transfer-encoding': chunked } = call.headers;
  return { size: chunked ? undefined : Number(length ?? 0), read: () => uploadOf(call).chunks(FILE_SIZE) };
}

function created({ prefix, principal }: Call, file: StoredFile): Answer {
  const headers = { location: `${prefix}/files/${file.id}` };
  return { status: 201, body: JSON.stringify(viewFile(file, principal)), headers };
}
