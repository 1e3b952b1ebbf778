import { Module } from '@nestjs/common';
import { ContentRoutes } from './content-routes.ts';
import { FileCalls } from './file-calls.ts';
import { FileRoutes } from './file-routes.ts';
import { UploadRoutes } from './upload-routes.ts';

@Module({ providers: [FileCalls, FileRoutes, UploadRoutes, ContentRoutes] })
export class FilesModule {}
