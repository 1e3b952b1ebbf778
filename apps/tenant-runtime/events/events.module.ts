import { Module } from '@nestjs/common';
import { EventRoutes } from './event-routes.ts';
import { Feeds } from './feeds.ts';
import { RelayMarks } from './relay-marks.ts';

@Module({ providers: [RelayMarks, Feeds, EventRoutes] })
export class EventsModule {}
