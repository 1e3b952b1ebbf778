import { Global, Module } from '@nestjs/common';
import { Tiers } from './tiers.ts';

@Global()
@Module({ providers: [Tiers], exports: [Tiers] })
export class TiersModule {}
