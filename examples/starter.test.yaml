# Run with: terrace test examples/starter.test.yaml
schema: starter.terrace

# A principal's id is its name. `anonymous` and `service` are built in.
principals:
  reporter: { claims: { customerId: 1 } }
  colleague: { claims: { customerId: 1 } }
  outsider: { claims: { customerId: 2 } }
  agent: { roles: [agent] }
  suspended-agent: { roles: [agent], deny: ['ticket.*'] }
  manager: { roles: [manager] }

seed:
  Customer:
    - { id: 1, name: First customer, billingEmail: billing@example.com }
    - { id: 2, name: Second customer }
  Ticket:
    - { id: 1, customerId: 1, reporterId: reporter, subject: Cannot sign in, description: Since this morning. }
  Reply:
    - { id: 1, ticketId: 1, authorId: agent, text: We are looking into it. }
    - { id: 2, ticketId: 1, authorId: agent, text: Probably our last release., internal: true }

cases:
  - { as: colleague, action: read, model: Ticket, id: 1, expect: allow }
  - { as: outsider, action: read, model: Ticket, id: 1, expect: deny }
  - { as: anonymous, action: read, model: Ticket, id: 1, expect: deny }
  - { as: suspended-agent, action: read, model: Ticket, id: 1, expect: deny }
  - { as: colleague, action: update, model: Ticket, id: 1, data: { status: WAITING }, expect: deny }
  - { as: manager, action: delete, model: Ticket, id: 1, expect: allow }
  - { as: reporter, action: read, model: Reply, id: 1, expect: allow }
  - { as: reporter, action: read, model: Reply, id: 2, expect: deny }
  - { as: agent, action: read, model: Customer, id: 1, expect: allow, hidden: [billingEmail] }

  - name: only agents change a priority
    as: reporter
    action: update
    model: Ticket
    id: 1
    data: { priority: 1 }
    expect: deny

  - name: a ticket cannot be moved to another customer
    as: reporter
    action: update
    model: Ticket
    id: 1
    data: { customerId: 2 }
    expect: deny

  - name: nobody replies in another's name
    as: agent
    action: create
    model: Reply
    data: { ticketId: 1, text: Solved., authorId: reporter }
    expect: deny
