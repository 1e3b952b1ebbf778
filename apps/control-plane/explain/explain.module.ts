import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.ts';
import { ExplainController } from './explain.controller.ts';

@Module({ imports: [AccessModule], controllers: [ExplainController] })
export class ExplainModule {}
