import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.ts';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { DefinitionsController } from './definitions.controller.ts';
import { JobConsumer } from './job-consumer.ts';
import { JobRunner } from './job-runner.ts';
import { JobsController } from './jobs.controller.ts';
import { SchedulesController } from './schedules.controller.ts';

@Module({
  imports: [AccessModule, DeploymentsModule],
  controllers: [JobsController, DefinitionsController, SchedulesController],
  providers: [JobRunner, JobConsumer],
})
export class JobsModule {}
