import { Global, Module } from '@nestjs/common';
import { Admission } from '../admission/admission.ts';
import { CustomDomains } from './custom-domains.ts';
import { Successors } from './successors.ts';
import { TenantRouter } from './tenant-router.ts';

@Global()
@Module({ providers: [Admission, CustomDomains, Successors, TenantRouter], exports: [Successors, TenantRouter] })
export class RoutingModule {}
