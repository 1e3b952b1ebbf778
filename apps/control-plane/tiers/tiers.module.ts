import { Global, Module } from '@nestjs/common';
import { TiersController } from './tiers.controller.ts';
import { Tiers } from './tiers.ts';

@Global()
@Module({ controllers: [TiersController], providers: [Tiers], exports: [Tiers] })
export class TiersModule {}
