import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { z } from 'zod';
import { FILES_BODY, requestSweeps, type FileCall } from '#files';
import { Host } from '#host';
import { enforce, parseFields, Problem } from '#problem';
import { Parameters } from '#query';
import { fileHoldersOf } from '#schema';
import { parseJson } from '#values';
import type { Call } from '../routing/route.ts';
import type { Tenant } from '../tenants/tenant.ts';

const MARK_PAUSE_MS = 500;

/** Turns requests into calls of #files, and keeps the sweeper told of the tenants that they change. */
@Injectable()
export class FileCalls implements OnApplicationShutdown {
  readonly #enrolled = new WeakSet<Tenant>();
  readonly #changed = new Set<string>();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly host: Host) {}

  of({ tenant, principal, address, requestId }: Call): FileCall & { readonly cursorKey: Buffer } {
    const { id: tenantId, schema, store, tier, cursorKey } = tenant;
    if (fileHoldersOf(schema).length === 0) {
      throw new Problem('not_found', 'This tenant has no files: its schema has no File field.');
    }
    const { database, namespace } = store;
    const { storage } = this.host;
    return { tenantId, schema, database, namespace, storage, tier, principal, address, requestId, cursorKey };
  }

  /** The sweeper knows of the tenant before `work` stores anything, and measures it again afterwards. */
  async changing<Result>(call: Call, work: (files: FileCall) => Promise<Result>): Promise<Result> {
    const { tenant } = call;
    const files = this.of(call);
    if (!this.#enrolled.has(tenant)) {
      await requestSweeps(this.host.registry, [tenant.id]);
      this.#enrolled.add(tenant);
    }
    const result = await work(files);
    this.#changed.add(tenant.id);
    this.#timer ??= setTimeout(() => void this.#flush(), MARK_PAUSE_MS);
    return result;
  }

  /** Where the outside world reaches one of the tenant's paths. */
  urlOf({ tenant }: Call, path: string, query: string): string {
    return `${this.host.config.runtimeUrl}/t/${tenant.slug}${path}?${query}`;
  }

  onApplicationShutdown(): Promise<void> {
    return this.#flush();
  }

  /** A mark that is lost only leaves the work to the hourly sweep. */
  async #flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const tenantIds = [...this.#changed];
    this.#changed.clear();
    if (tenantIds.length === 0) return;
    await requestSweeps(this.host.registry, tenantIds).catch((err: unknown) => {
      this.host.logger.warn({ err }, 'a sweep of files could not be requested');
    });
  }
}

export function idOf({ params }: Call): string {
  return decodeURIComponent(params.id ?? '').toLowerCase();
}

/** For a route that takes JSON and no parameters. */
export function bodyOf<Shape extends z.ZodType>({ body, query }: Call, shape: Shape): z.output<Shape> {
  new Parameters(query).finish();
  enforce(FILES_BODY, body?.length ?? 0);
  return parseFields(shape, body?.length ? parseJson(body) : {});
}
