import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.ts';
import { DeploymentsModule } from '../deployments/deployments.module.ts';
import { DeliveriesController } from './deliveries.controller.ts';
import { WebhookConsumer } from './webhook-consumer.ts';
import { WebhooksController } from './webhooks.controller.ts';

@Module({
  imports: [AccessModule, DeploymentsModule],
  controllers: [WebhooksController, DeliveriesController],
  providers: [WebhookConsumer],
})
export class WebhooksModule {}
