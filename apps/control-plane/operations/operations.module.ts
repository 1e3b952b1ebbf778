import { Global, Module } from '@nestjs/common';
import { OperationRunner } from './operation-runner.ts';
import { OperationWatch } from './operation-watch.ts';
import { OperationsController } from './operations.controller.ts';
import { Operations } from './operations.ts';

@Global()
@Module({
  controllers: [OperationsController],
  providers: [Operations, OperationRunner, OperationWatch],
  exports: [Operations],
})
export class OperationsModule {}
