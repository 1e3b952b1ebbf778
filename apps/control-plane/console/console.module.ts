import { fileURLToPath } from 'node:url';
import { Module } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance } from 'fastify';
import { Host } from '#host';
import { packageFile } from '../package-file.ts';
import { InstallController } from './install.controller.ts';
import { serveConsole } from './serve-console.ts';

@Module({ controllers: [InstallController] })
export class ConsoleModule {
  constructor(host: Host, adapterHost: HttpAdapterHost) {
    // A worker is the same application without a server.
    const fastify = (
      adapterHost.httpAdapter as HttpAdapterHost['httpAdapter'] | undefined
    )?.getInstance<FastifyInstance>();
    if (fastify) serveConsole(fastify, host.config, fileURLToPath(packageFile('dist/console')));
  }
}
