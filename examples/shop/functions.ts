export async function placeOrder(ctx, { items, shipTo }) {
  const lines = [];
  // Orders that lock products in the same sequence cannot deadlock.
  for (const { productId, quantity } of [...items].sort((a, b) => a.productId - b.productId)) {
    if (lines.at(-1)?.productId === productId) ctx.fail(422, `Product ${productId} is in the order twice.`);
    // ctx.db reads as the customer, who sees only what is listed.
    const product = await ctx.db.product.get(productId);
    if (!product) ctx.fail(404, `There is no product ${productId}.`);
    // The check on stock refuses an oversale, however many customers ask at once.
    await ctx.serviceDb.product.update(productId, { stock: { decrement: quantity } });
    lines.push({ productId, quantity, unitPrice: product.price });
  }
  const { id } = await ctx.serviceDb.order.create({ customerId: ctx.auth.id, shipTo, lines });
  return ctx.db.order.get(id);
}
