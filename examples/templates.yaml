# What GET /v1/templates offers. `rows` are created in this order, and then each of `links` is PUT.

- id: help-desk
  name: Help desk
  description: Tickets and replies for many customers, with roles, hidden fields, search and a trash.
  schema: starter.terrace
  request: /api/ticket?include=customer,labels&sort=priority
  rows:
    Customer:
      - { id: 1, name: Harbour Freight Lines, billingEmail: billing@harbour.example }
      - { id: 2, name: Juniper Labs, billingEmail: accounts@juniper.example }
      - { id: 3, name: Northgate Clinic }
    Label:
      - { id: 1, name: billing }
      - { id: 2, name: bug }
      - { id: 3, name: how-to }
    Ticket:
      - id: 1
        subject: The invoice for March is missing
        description: It is not under Billing, and no mail came.
        priority: 2
        customerId: 1
        reporterId: sample-customer
      - id: 2
        subject: Export stops at 10,000 rows
        description: The CSV of shipments ends early, with no error.
        priority: 1
        status: WAITING
        environment: { browser: Firefox, page: 'https://app.example.com/shipments' }
        customerId: 1
        reporterId: sample-customer
      - id: 3
        subject: How do we add a colleague?
        description: Two people join the lab next week.
        status: SOLVED
        solution: An admin invites them under Settings, Members.
        customerId: 2
        reporterId: sample-customer
      - id: 4
        subject: Reminders arrive an hour late
        description: It began when the clocks changed.
        priority: 2
        customerId: 3
        reporterId: sample-customer
    Reply:
      - { ticketId: 2, authorId: sample-agent, text: 'Which filters were set when you exported?' }
      - { ticketId: 2, authorId: sample-agent, text: The export job times out on this account., internal: true }
      - { ticketId: 3, authorId: sample-customer, text: 'That worked, thank you.' }
  links:
    - /api/ticket/1/labels/1
    - /api/ticket/2/labels/2
    - /api/ticket/3/labels/3
    - /api/ticket/4/labels/2

- id: blog
  name: Blog
  description: Public posts with private drafts, categories, tags, comments and cover images.
  schema: blog.terrace
  request: /api/post?status=PUBLISHED&include=category,tags&sort=-publishedAt
  rows:
    Category:
      - { id: 1, name: Engineering, description: How things are built. }
      - { id: 2, name: Product, description: 'What is new, and why.' }
    Tag:
      - { id: 1, name: postgres }
      - { id: 2, name: performance }
      - { id: 3, name: release }
    Post:
      - id: 1
        title: Paging without offsets
        body: An offset reads every row that it skips. A cursor remembers where the last page ended.
        status: PUBLISHED
        publishedAt: '2026-01-12T09:00:00Z'
        categoryId: 1
        authorId: sample-writer
      - id: 2
        title: Adding a column to a busy table
        body: Take the lock briefly, fill the rows in batches, and add the constraint last.
        status: PUBLISHED
        publishedAt: '2026-02-03T09:00:00Z'
        categoryId: 1
        authorId: sample-writer
      - id: 3
        title: Dark mode is here
        body: It follows your system, and you can overrule it.
        status: PUBLISHED
        publishedAt: '2026-02-24T14:30:00Z'
        categoryId: 2
        authorId: sample-editor
      - {
          id: 4,
          title: Plans for the spring,
          body: Only its writer and the editors see a draft.,
          authorId: sample-writer,
        }
    Comment:
      - { postId: 1, authorId: sample-reader, text: 'Does this work when the sort has ties?' }
      - { postId: 1, authorId: sample-writer, text: 'Yes, as long as the key breaks them.' }
      - { postId: 3, authorId: sample-reader, text: At last. }
  links:
    - /api/post/1/tags/1
    - /api/post/1/tags/2
    - /api/post/2/tags/1
    - /api/post/3/tags/3

- id: shop
  name: Shop
  description: A catalogue, stock and orders, with exact prices and a procedure that places an order.
  schema: shop/schema.terrace
  functions: shop/functions.ts
  request: /api/product?include=category&sort=price
  rows:
    Category:
      - { id: 1, name: Coffee }
      - { id: 2, name: Brewing }
    Product:
      - { id: 1, sku: COF-250, name: 'House blend, 250 g', price: '9.50', cost: '4.10', stock: 120, categoryId: 1 }
      - { id: 2, sku: COF-DEC, name: 'Decaf, 250 g', price: '10.00', cost: '4.80', stock: 35, categoryId: 1 }
      - { id: 3, sku: BRW-DRP, name: Ceramic dripper, price: '24.00', cost: '9.25', stock: 18, categoryId: 2 }
      - { id: 4, sku: BRW-GRD, name: Hand grinder, price: '79.90', cost: '41.00', stock: 6, categoryId: 2 }
      - { id: 5, sku: BRW-KTL, name: Gooseneck kettle, price: '54.00', listed: false, categoryId: 2 }
    Order:
      - id: 1
        customerId: sample-customer
        status: SHIPPED
        placedAt: '2026-03-02T08:15:00Z'
        shipTo: { street: 1 Example Street, city: Leeds, postcode: LS1 1AA, country: GB }
      - id: 2
        customerId: sample-cafe
        status: PAID
        placedAt: '2026-03-04T16:40:00Z'
        shipTo: { street: Beispielweg 2, city: Bremen, postcode: '28195', country: DE }
    OrderLine:
      - { orderId: 1, productId: 1, quantity: 2, unitPrice: '9.50' }
      - { orderId: 1, productId: 3, quantity: 1, unitPrice: '24.00' }
      - { orderId: 2, productId: 1, quantity: 12, unitPrice: '9.50' }

- id: box-office
  name: Box office
  description: Seats that cannot be oversold, held by procedures and released by a scheduled job.
  schema: box-office/schema.terrace
  functions: box-office/functions.ts
  request: /api/show?include=bookings
  rows:
    Show:
      - { id: 1, title: The Tempest, seatsLeft: 116 }
      - { id: 2, title: Late-night jazz, seatsLeft: 38 }
      - { id: 3, title: Puppet matinee, seatsLeft: 60 }
    Booking:
      - { showId: 1, customerId: sample-customer, seats: 4, status: CONFIRMED, heldUntil: '2026-03-01T10:15:00Z' }
      - { showId: 2, customerId: sample-customer, seats: 2, status: CONFIRMED, heldUntil: '2026-03-02T18:45:00Z' }
