#!/usr/bin/perl

# "delete-unused": contacts and hosts that nothing has used for a time.

use strict;
use warnings;

use Test::More;

use Backup ();
use Harness;
use Lifecycle;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(wait_until);

my $t = Harness->new->run;
my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);

sub hosts    { my (@names) = @_; return map { $x->host(create => "$_.test")->expect(1000) } @names }
sub contacts { my (@ids) = @_; return map { $x->contact(create => $_, contact_data())->expect(1000) } @ids }
sub left     { my ($kind) = @_; return join ' ', sort map { $_->{name} =~ s/\.test$//r } @{ $t->ctl_json($kind, 'list') } }
sub noted    { return $t->redis->command(ZCARD => '{TEST}idle') }

hosts(qw(old used dropped));
contacts(qw(c-old c-used));
create($x, 'a.example', name_servers('used.test'), element('domain:registrant', 'c-used'))->expect(1000);
create($y, 'y.example', name_servers('dropped.test'))->expect(1000);
advance($t, '100d');
is(left('host') . ' ' . noted(), 'dropped old used 0', 'it is off by default, and nothing is noted');

$t->ctl(qw(set delete-unused=30d));
advance($t, '20d');
is(left('host'), 'dropped old used', 'time counts from when it was turned on');

hosts(qw(new locked changed relinked));
$x->host(update => 'locked.test', element('host:add', statuses(host => 'clientDeleteProhibited')))->expect(1000);
remove($y, 'y.example', name_servers('dropped.test'))->expect(1000);
$x->messages;
advance($t, '11d');
is(left('host') . ', ' . left('contact'), 'changed dropped locked new relinked used, c-used', 'what was unused all along goes');

my ($notice) = notices($x, 'old.test');

is(join(' ', map { $notice->text($_) } qw(changePoll:operation changePoll:changeData/@state host:name)),
	'autoPurge before old.test', 'its sponsor is told');
like($t->ctl(qw(log --object c-old)), qr/server +purge +contact +c-old .*unused/, 'and the journal has it');

rename_host($x, 'changed.test', 'renamed.test')->expect(1000);
$_->($y, 'y.example', name_servers('relinked.test'))->expect(1000) for \&add, \&remove;
advance($t, '20d');
is(left('host'), 'locked relinked renamed used', 'a change, or a link however brief, starts the time again');
advance($t, '11d');
is(left('host'), 'locked used', 'a lock keeps it');

$x->host(create => 'ns.a.example', addresses('192.0.2.1'))->expect(1000);
$x->host(update => 'locked.test', element('host:rem', statuses(host => 'clientDeleteProhibited')))->expect(1000);
$t->ctl(qw(status add domain a.example serverUpdateProhibited));
$t->ctl(qw(set review-contact=create));
$x->contact(create => 'c-held', contact_data())->expect(1001);
advance($t, '31d');
is(left('host') . ', ' . left('contact'), 'ns.a.example used, c-held c-used', "so do its domain's lock, and a review");

$t->ctl(qw(status remove domain a.example serverUpdateProhibited));
$t->ctl(qw(review approve contact c-held));
advance($t, '31d');
is(left('host') . ', ' . left('contact'), 'used, c-used', 'for as long as they last');

$x->domain(delete => 'a.example')->expect(1001);
advance($t, '34d');
is(left('host') . ', ' . left('contact'), 'used, c-used', 'a domain in redemption still uses its own');
advance($t, $_) for qw(2d 31d);
is(left('host') . left('contact') . noted(), '0', 'until it is purged');

hosts(map {"h$_"} 1 .. 100);
$t->ctl(qw(set delete-unused=0));
is(noted(), 0, 'turning it off forgets the times');

$t->ctl(qw(set delete-unused=30d));
$t->ctl(qw(dump -o), $t->path('dump'));

my $copy = Backup::vacant_twin($t);

$copy->ctl(load => $t->path('dump'));
is($copy->redis->command(ZCARD => '{TEST}idle'), 100, 'a load starts them again');

$t->ctl(qw(set delete-unused=1s));
wait_until('the workers', sub { noted() == 0 });
is(left('host') . scalar(grep { $_->text('epp:msgQ/epp:msg') =~ /host h\d+\.test/ } $x->messages), '100', 'workers delete each once');

$t->finish;
