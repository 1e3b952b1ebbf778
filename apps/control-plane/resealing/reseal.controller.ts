import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { Registry } from '#registry';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { Operations } from '../operations/operations.ts';
import { Resealer } from './resealer.ts';
import { needsFallback } from './secret-check.ts';

const showStatus = endpoint({
  method: 'GET',
  path: '/reseal',
  summary: 'Show whether TERRACE_FALLBACK_SECRET is set, and whether stored values still need it',
  access: 'operator',
  output: z.object({ hasFallback: z.boolean(), needsFallback: z.boolean() }),
});

const startResealing = endpoint({
  method: 'POST',
  path: '/reseal',
  summary: 'Seal under TERRACE_SECRET all that is sealed under TERRACE_FALLBACK_SECRET',
  access: 'operator',
  long: true,
  output: z.object({ resealed: z.int(), unreadable: z.int(), examples: z.array(z.string()) }),
});

@Controller()
export class ResealController {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly resealer: Resealer,
    private readonly operations: Operations,
  ) {}

  @Endpoint(showStatus)
  async status(): Promise<{ hasFallback: boolean; needsFallback: boolean }> {
    const { vault } = this.host;
    return { hasFallback: vault.hasFallback, needsFallback: await needsFallback(vault, this.registry) };
  }

  @Endpoint(startResealing)
  async start(call: Call<typeof startResealing>): Promise<unknown> {
    return this.operations.answer(call, await this.resealer.start(call.caller));
  }
}
