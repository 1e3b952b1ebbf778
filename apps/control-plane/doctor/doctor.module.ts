import { Module } from '@nestjs/common';
import { DoctorController } from './doctor.controller.ts';

@Module({ controllers: [DoctorController] })
export class DoctorModule {}
