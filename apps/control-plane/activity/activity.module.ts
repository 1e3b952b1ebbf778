import { Module } from '@nestjs/common';
import { ActivityLog } from './activity-log.ts';
import { ActivityController } from './activity.controller.ts';

@Module({ controllers: [ActivityController], providers: [ActivityLog], exports: [ActivityLog] })
export class ActivityModule {}
