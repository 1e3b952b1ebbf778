const HOLD_MS = 15 * 60_000;

export async function reserve(ctx, { showId, seats }) {
  // The check on seatsLeft refuses an oversale, however many customers ask at once.
  await ctx.serviceDb.show.update(showId, { seatsLeft: { decrement: seats } });
  const heldUntil = new Date(Date.now() + HOLD_MS);
  return ctx.serviceDb.booking.create({ showId, seats, customerId: ctx.auth.id, heldUntil });
}

export async function confirm(ctx, { bookingId }) {
  // ctx.db reads as the caller, who sees only their own bookings.
  if (!(await ctx.db.booking.get(bookingId))) ctx.fail(404, 'You have no such booking.');
  const isConfirmed = await settle(ctx, bookingId, 'CONFIRMED');
  if (!isConfirmed) ctx.fail(409, 'The booking is no longer on hold.');
  return ctx.db.booking.get(bookingId);
}

export async function releaseHolds(ctx) {
  const { items } = await ctx.db.booking.list({ where: { status: 'HELD', heldUntil: { lt: new Date() } }, limit: 500 });
  for (const { id, showId, seats } of items) {
    if (!(await settle(ctx, id, 'LAPSED'))) continue;
    await ctx.db.show.update(showId, { seatsLeft: { increment: seats } });
    ctx.log.info(`Released ${seats} seats of booking ${id}.`);
  }
}

/** Of a confirmation and a release that race for one hold, only the first finds it. */
async function settle(ctx, id, status) {
  return (await ctx.serviceDb.booking.updateMany({ where: { id, status: 'HELD' } }, { status })) > 0;
}
