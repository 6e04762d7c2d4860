create class Address
create property Address.street string (mandatory true, notnull true)
create property Address.zipCode integer
create class Office extends Address
create property Office.floor short
create class Company extends V
create property Company.name string
create class Knows extends E
create property Knows.since date
create class Audited abstract
create property Audited.createdAt datetime (mandatory true, notnull true)
create property Audited.reviewer string (mandatory true)
create class Party extends V abstract
create property Party.name string (mandatory true, notnull true)
create property Party.nickName string (notnull true)
create property Party.photo binary
create class Person extends Party, Audited
create property Person.externalId string
create property Person.age integer
create property Person.level byte
create property Person.height float
create property Person.active boolean
create property Person.born date
create property Person.lastSeen datetime
create property Person.balance decimal
create property Person.employer link Company
create property Person.tags embeddedset string
create property Person.scores embeddedmap long
create property Person.holidays embeddedlist date
create property Person.home embedded Address
create property Person.addresses embeddedlist Address
create property Person.places embeddedmap Address
create property Person.pastEmployers linklist Company
create property Person.favourites linkset Company
create property Person.contacts linkmap Company
create property Person.note any
create class Invoice
create property Invoice.number long (mandatory true, notnull true)
create property Invoice.total decimal
alter class Invoice strictmode true
create vertex Company set name = 'Acme'
create vertex Person set name = 'Bob', createdAt = '2023-01-01 00:00:00', reviewer = null
create vertex Person set createdAt = '2024-02-29 13:05:09', reviewer = null, name = 'Ada', photo = decode('Af8=', 'base64'), externalId = '123e4567-e89b-12d3-a456-426614174000', age = 36, level = 3, height = 1.75, active = true, born = '1990-05-17', lastSeen = '2024-03-01 08:00:00', balance = decimal('19.90'), employer = first((select from Company)), tags = ['admin'], scores = {'chess': 1800}, holidays = [date('2024-12-25', 'yyyy-MM-dd')], home = {'@type': 'd', '@class': 'Address', 'street': 'Via Appia', 'zipCode': 179}, addresses = [{'@type': 'd', '@class': 'Address', 'street': 'Storgata', 'zipCode': 155}], places = {'work': {'@type': 'd', '@class': 'Office', 'street': 'Main', 'zipCode': 1, 'floor': 4}}, pastEmployers = (select from Company), favourites = (select from Company), note = 'any text'
update Person set contacts = map('boss', employer) where name = 'Ada'
create edge Knows from (select from Person where name = 'Ada') to (select from Person where name = 'Bob') set since = '2020-01-02'
insert into Invoice set number = 7, total = decimal('120.50')
