import { Injectable } from '@nestjs/common';
import { deleteFile, findFile, labelChanges, listFiles, listFolders, listTags, relabelFile, viewFile } from '#files';
import { Parameters } from '#query';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';
import { TenantRouter } from '../routing/tenant-router.ts';
import { bodyOf, FileCalls, idOf } from './file-calls.ts';

const LISTS = { '/files': listFiles, '/files/folders': listFolders, '/files/tags': listTags };

/** What is known of files, as opposed to their content. */
@Injectable()
export class FileRoutes {
  constructor(
    private readonly calls: FileCalls,
    router: TenantRouter,
  ) {
    router.add(
      ...Object.entries(LISTS).map(([path, list]): TenantRoute => ({
        method: 'GET',
        path,
        access: 'policy',
        handle: async (call) => json(await list(calls.of(call), new Parameters(call.query))),
      })),
      { method: 'GET', path: '/files/:id', access: 'policy', handle: (call) => this.#show(call) },
      { method: 'PATCH', path: '/files/:id', access: 'policy', handle: (call) => this.#relabel(call) },
      { method: 'DELETE', path: '/files/:id', access: 'policy', handle: (call) => this.#delete(call) },
    );
  }

  async #show(call: Call): Promise<Answer> {
    new Parameters(call.query).finish();
    return json(viewFile(await findFile(this.calls.of(call), idOf(call)), call.principal));
  }

  async #relabel(call: Call): Promise<Answer> {
    const file = await relabelFile(this.calls.of(call), idOf(call), bodyOf(call, labelChanges));
    return json(viewFile(file, call.principal));
  }

  async #delete(call: Call): Promise<Answer> {
    new Parameters(call.query).finish();
    await this.calls.changing(call, (files) => deleteFile(files, idOf(call)));
    return { status: 204 };
  }
}

function json(value: unknown): Answer {
  return { status: 200, body: JSON.stringify(value) };
}
