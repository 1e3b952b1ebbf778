import { Module } from '@nestjs/common';
import { sweepCache, sweepLogs } from '#functions';
import { Host } from '#host';
import { Workers } from '../workers/workers.ts';
import { FunctionLogsController } from './function-logs.controller.ts';
import { SecretsController } from './secrets.controller.ts';

const SWEEP_MS = 3_600_000;

@Module({ controllers: [SecretsController, FunctionLogsController] })
export class FunctionsModule {
  constructor({ registry }: Host, workers: Workers) {
    workers.every('sweep-functions', SWEEP_MS, async () => {
      await sweepCache(registry);
      await sweepLogs(registry);
    });
  }
}
