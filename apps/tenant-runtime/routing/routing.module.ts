import { Global, Module } from '@nestjs/common';
import { Admission } from '../admission/admission.ts';
import { CustomDomains } from './custom-domains.ts';
import { DataTokens } from './data-tokens.ts';
import { Successors } from './successors.ts';
import { TenantRouter } from './tenant-router.ts';

@Global()
@Module({
  providers: [Admission, CustomDomains, DataTokens, Successors, TenantRouter],
  exports: [Successors, TenantRouter],
})
export class RoutingModule {}
