import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { Operations } from '../operations/operations.ts';
import { FILE_SWEEP } from './file-sweeper.ts';

const sweepNow = endpoint({
  method: 'POST',
  path: '/tenants/:slug/files/sweep',
  summary: 'Look for files that no record holds, and delete those whose time is up',
  access: 'admin',
  body: z.object({ immediate: z.boolean().default(false) }),
  long: true,
  output: z.object({ orphaned: z.number(), deleted: z.number(), strays: z.number(), bytes: z.number() }),
});

/** Files themselves are the runtime's, since their access is the schema's. */
@Controller()
export class FilesController {
  constructor(private readonly operations: Operations) {}

  @Endpoint(sweepNow)
  async sweep(call: Call<typeof sweepNow>): Promise<unknown> {
    const { tenant, body: input, caller } = call;
    return this.operations.answer(
      call,
      await this.operations.start(FILE_SWEEP, { tenantId: tenant.id, input, caller }),
    );
  }
}
