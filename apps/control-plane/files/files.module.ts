import { Module } from '@nestjs/common';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { FileSweeper } from './file-sweeper.ts';
import { FilesController } from './files.controller.ts';

@Module({ imports: [DeploymentsModule], controllers: [FilesController], providers: [FileSweeper] })
export class FilesModule {}
