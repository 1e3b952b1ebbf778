import { Module } from '@nestjs/common';
import { ExportRoutes } from './export-routes.ts';
import { ImportRoutes } from './import-routes.ts';

@Module({ providers: [ImportRoutes, ExportRoutes] })
export class TransferModule {}
