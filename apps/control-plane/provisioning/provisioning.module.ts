import { Module } from '@nestjs/common';
import { Provisioner } from './provisioner.ts';
import { Purger } from './purger.ts';

@Module({ providers: [Provisioner, Purger] })
export class ProvisioningModule {}
