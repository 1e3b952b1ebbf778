import { Module } from '@nestjs/common';
import { ResealController } from './reseal.controller.ts';
import { Resealer } from './resealer.ts';

@Module({ controllers: [ResealController], providers: [Resealer] })
export class ResealingModule {}
