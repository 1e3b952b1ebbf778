import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { checkFunctions, routinesOf } from '#functions';
import { Host } from '#host';
import type { Warning } from '#migrate';
import type { Schema } from '#schema';
import { SchemaSources } from './schema-sources.ts';

/** The members of a deploy or a rollout that say what is to be served. */
export const releaseFields = { source: z.string(), functions: z.string().nullish() };

interface Release {
  readonly source: string;
  readonly functions?: string | null | undefined;
}

/** Checks a schema together with its functions. */
@Injectable()
export class Releases {
  constructor(
    private readonly host: Host,
    private readonly sources: SchemaSources,
  ) {}

  /**
   * Without `functions`, the code that is being served stays for as long as the schema declares anything for it.
   * `owner` is the id of the tenant or the fleet, and `liveHash` gives the hash of what it serves.
   */
  async check(
    { source, functions }: Release,
    owner: string,
    liveHash: () => Promise<string | null | undefined>,
  ): Promise<{ schema: Schema; warnings: readonly Warning[] }> {
    const bare = this.sources.check(source);
    const isDeclared = routinesOf(bare.schema).length > 0;
    const hash = functions === undefined && isDeclared ? await liveHash() : undefined;
    const code = hash ? (await this.sources.schema(hash)).functions : functions;
    if (!code && !isDeclared) return bare;
    const { schema, warnings } = code ? this.sources.check(source, code) : bare;
    return { schema, warnings: [...warnings, ...(await checkFunctions(this.host, schema, owner))] };
  }
}
