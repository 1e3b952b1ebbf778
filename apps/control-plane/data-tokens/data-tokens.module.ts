import { Module } from '@nestjs/common';
import { DataTokensController } from './data-tokens.controller.ts';

@Module({ controllers: [DataTokensController] })
export class DataTokensModule {}
