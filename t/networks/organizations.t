#!/usr/bin/perl

# Contacts that are organizations: the brorg extension.

use strict;
use warnings;

use Test::More;

use Harness;
use Networks qw(:all);
use Test::Nginx::EPP::Frame qw(:all);

my $t = Harness->new->run;

$t->ctl(qw(pool add 10.0.0.0/8));

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my $id = "12.345/0001-9 <\x{e9}> " . 'x' x 12;

$x->contact(create => $_, contact_data())->expect(1000) for qw(ann bob);
$y->contact(create => 'eve', contact_data())->expect(1000);

sub as     { my ($verb, $org, @rest) = @_; return { extension => brorg($verb, brorg(organization => escape($org)), @rest) } }
sub member { my ($contact, $type) = @_; return brorg(contact => { type => $type // 'admin' }, $contact) }
sub change { my (@parts) = @_; return $x->contact(update => 'firm', as(update => $id, @parts))->code }
sub shown  { return join '|', $x->contact(info => 'firm')->texts('brorg:infData/*') }

utf8::upgrade($id);

my $created = $x->contact(create => 'firm', contact_data(), as(create => $id, member('ann'), brorg(responsible => 'Ann Lee')));

is($created->text('brorg:creData/brorg:organization'), $id, 'an id is any token of up to 30 characters');
is(shown(), "$id|ann|Ann Lee", 'info');
is($x->contact(info => 'ann')->count('brorg:infData'), 0, 'a mere contact');
is($t->session('ClientX', extensions => [])->contact(info => 'firm')->count('epp:extension'), 0, 'a session without brorg');
is($x->contact(info => 'firm', as(info => $id))->code, 1000, 'info that names it');
is($x->contact($_ => 'firm', as($_ => 'OTHER'))->code, 2303, "$_ that names another") for qw(info delete);
is($x->contact(update => 'bob', as(update => $id, brorg(add => member('ann'))))->code, 2303, 'update of a mere contact');
is($y->contact(info => 'firm', as(info => $id))->code, 2201, "info of another registrar's");
is($x->contact(info => 'firm', as(delete => $id))->code, 2103, "another verb's element");
is($x->domain(info => 'a.example', as(info => $id))->code, 2103, 'on a domain');

is($y->contact(create => 'copy', contact_data(), as(create => $id, member('eve')))->code, 2302, 'ids are unique');
is($x->contact(create => 'new', contact_data(), as(create => 'NEW', member($_->[0])))->code, $_->[1], "the contact $_->[0]")
	for [ nobody => 2303 ], [ eve => 2201 ];

my $checked = $x->contact(check => [qw(firm one two)], { extension => brorg(check =>
	map { brorg(cd => brorg(id => $_->[0]), brorg(organization => escape($_->[1]))) }
		[ one => $id ], [ two => 'FREE' ], [ three => $id ]) });

is(join('|', $checked->texts('contact:cd')), 'firmIn use|oneOrganization in use|two|threeOrganization in use', 'check');

is($x->contact(delete => 'ann')->code, 2305, 'its contacts are linked');
is(change(), 2003, 'an update of nothing');
is(change(brorg(add => member('ann'))), 2306, 'adding what is there');
is(change(brorg(add => member('firm'))), 2306, 'adding itself');
is(change(brorg(rem => member('bob'))), 2306, 'removing what is not');
is(change(brorg(rem => member('ann'))), 2306, 'removing the last');
is(change(brorg(chg => brorg(exDate => '12345-01-01T00:00:00Z'))), 2004, 'a date that could not be shown');
is(change(brorg(add => member(bob => 'billing')), brorg(rem => member('ann')), brorg(chg => brorg(responsible => 'Bob Ray'),
	brorg(exDate => '2040-01-02T03:04:05.0Z'), brorg(suspended => 1))), 1000, 'update');
is(shown(), "$id|bob|Bob Ray|2040-01-02T03:04:05Z|true", 'all of it is kept');
is($x->contact(delete => 'ann')->code, 1000, 'a removed contact is free');

$t->ctl('set', 'review-contact=update');
is(change(brorg(chg => brorg(suspended => 'false'))), 1001, 'a held update');
$t->ctl(qw(review approve contact firm));
unlike(shown(), qr/true/, 'is carried out when approved');

my $roid = made($x, '10.0.0.0/24', escape($id));
my $info = info($x, '10.0.0.0/24');

is_deeply([ $info->texts('ipnetwork:contact'), $info->texts('ipnetwork:contact/@type') ], ['bob'],
	'a network has no type billing');
is($x->contact(delete => 'firm', as(delete => $id))->code, 2305, 'it holds a network');
by_roid($x, delete => $roid)->expect(1000);
is($x->contact(delete => 'firm', as(delete => $id))->code, 1000, 'delete');
is($x->contact(info => 'bob')->statuses, 'ok', 'frees its contacts');
is($y->contact(create => 'copy', contact_data(), as(create => $id, member('eve')))->code, 1000, 'and its id');

$t->finish;
