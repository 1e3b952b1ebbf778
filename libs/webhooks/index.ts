export { deliverDue, type Courier } from './deliver.ts';
export {
  countDeliveries,
  findDelivery,
  listDeliveries,
  replayDelivery,
  replayFailed,
  sweepDeliveries,
} from './deliveries.ts';
export { findBacklog, recordDeliveries } from './fan-out.ts';
export * from './limits.ts';
export { secretContext } from './signature.ts';
export { checkSubscription } from './subscription.ts';
export { DELIVERY_STATUSES, WEBHOOK_TABLES, type Delivery, type Webhook } from './tables.ts';
export { changeWebhook, createWebhook, deleteWebhook, findWebhook, listWebhooks, rotateSecret } from './webhooks.ts';
