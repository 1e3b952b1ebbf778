import { Module } from '@nestjs/common';
import { AllDomainsController } from './all-domains.controller.ts';
import { DomainClaims } from './domain-claims.ts';
import { DomainsController } from './domains.controller.ts';

@Module({ controllers: [DomainsController, AllDomainsController], providers: [DomainClaims] })
export class DomainsModule {}
