import { Module } from '@nestjs/common';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { SchemasController } from './schemas.controller.ts';
import { TemplatesController } from './templates.controller.ts';

@Module({ imports: [DeploymentsModule], controllers: [SchemasController, TemplatesController] })
export class SchemasModule {}
