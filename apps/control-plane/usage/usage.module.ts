import { Module } from '@nestjs/common';
import { Host } from '#host';
import { carryStorageForward, forgetUsage } from '#usage';
import { Workers } from '../workers/workers.ts';
import { StorageWatch } from './storage-watch.ts';
import { SummaryController } from './summary.controller.ts';
import { UsageController } from './usage.controller.ts';

const SWEEP_MS = 3_600_000;

@Module({ controllers: [UsageController, SummaryController], providers: [StorageWatch] })
export class UsageModule {
  constructor({ registry, config }: Host, workers: Workers) {
    workers.every('keep-usage', SWEEP_MS, async () => {
      await carryStorageForward(registry);
      await forgetUsage(registry, config.usageRetentionDays, workers.stopping);
    });
  }
}
