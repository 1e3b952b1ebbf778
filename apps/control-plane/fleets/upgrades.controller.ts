import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { Operations } from '../operations/operations.ts';
import { pacing } from './rollout-fields.ts';
import { rolloutView } from './rollout-views.ts';
import { Upgrader } from './upgrader.ts';

const startUpgrade = endpoint({
  method: 'POST',
  path: '/upgrades',
  summary: "Bring Terrace's own tables in every tenant to the format of this release",
  access: 'operator',
  long: true,
  body: z.object(pacing),
  output: rolloutView,
});

@Controller()
export class UpgradesController {
  constructor(
    private readonly upgrader: Upgrader,
    private readonly operations: Operations,
  ) {}

  @Endpoint(startUpgrade)
  async start(call: Call<typeof startUpgrade>): Promise<unknown> {
    return this.operations.answer(call, await this.upgrader.start(call.body, call.caller));
  }
}
