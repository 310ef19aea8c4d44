#!/usr/bin/perl

# Login security (RFC 8807).

use strict;
use warnings;

use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(directives => 'epp_login_delay 0;')->run;
my $marker = '[LOGIN-SECURITY]';
my $phrase = 'a pass phrase of far more than sixteen characters';

sub security {
	my (%parts) = @_;

	return extension => element('loginSec:loginSec',
		map { element("loginSec:$_", $parts{$_}) } grep { defined $parts{$_} } qw(userAgent pw newPW));
}

sub login_x { my (@arguments) = @_; return $t->client('ClientX')->login('ClientX', @arguments) }
sub login_y { my (@options) = @_; return $t->client('ClientY')->login('ClientY', 'pw-ClientY', @options) }
sub events  { my ($response) = @_; return join ' ', $response->texts('loginSec:event/@type') }

subtest 'passwords' => sub {
	is(login_x('pw-ClientX', new_password => $marker, security(newPW => $phrase))->code, 1000, 'a long one');
	is(login_x($marker, security(pw => $phrase))->code, 1000, 'works');
	is(login_x($marker, security(pw => " $phrase" =~ s/ /\n\t /gr))->code, 1000, 'white space is collapsed');
	is(login_x($marker, security(pw => "$phrase!"))->code, 2200, 'all of it counts');

	like($t->ctl('send', $t->root . '/docs/examples/poll.xml', qw(--as ClientX --server), 'localhost:' . $t->port,
		'--ca-file', $t->registry->path('ca.pem'), '--cert', $t->registry->path('ClientX.pem'),
		'--password-file', write_file($t->path('pw'), $phrase)), qr/code="1300"/, 'eppctl can send it');

	is(login_x($marker)->code, 2003, 'the marker alone');
	is(login_x($marker, new_password => $marker, security(pw => $phrase))->code, 2003, 'as the new one too');
	is(login_x('pw-ClientX', security(pw => $phrase))->code, 2306, 'the element alone');
	is(login_x('pw-ClientX', security())->code, 2003, 'an empty extension');
	unlike(login_x('pw-ClientX', security(pw => $_))->xml, qr/phrase/, 'never echoed') for $phrase, "$phrase<a/>";

	for my $bad ($marker, 'x' x 129) {
		my $refused = login_x($marker, new_password => $marker, security(pw => $phrase, newPW => $bad));

		is($refused->code . ' ' . events($refused), '2306 newPW', 'a new password that cannot be');
	}

	is($t->try_ctl(qw(registrar password ClientX --password-file), write_file($t->path('pw'), $marker))
		->{status}, 1, 'nor can the operator set the marker');
	is(login_x($marker, new_password => 'pw-ClientX', security(pw => $phrase))->code, 1000, 'a short one again');
	is($t->session('ClientX')->run('<poll op="req"/>', security(pw => $phrase))->code, 2103, 'only in a login');
};

subtest 'failed logins' => sub {
	is(events(login_y()), '', "another's are not told");

	my $journal = $t->redis->command(XLEN => '{TEST}journal');
	my @refusals = map { $t->client('ClientY')->login($_, 'a-wrong-one')->expect(2200) }
		('ClientY') x 4, map {"Nobody$_"} 1 .. 5;

	is(join('', map { events($_) } @refusals), '', 'a failed login is not told');
	is($t->redis->command(XLEN => '{TEST}journal'), $journal, 'and is no change');

	my @keys = @{ $t->redis->command(KEYS => '{TEST}failed-logins:*') };
	my %fields = map { $_ => 1 } map { @{ $t->redis->command(HKEYS => $_) } } @keys;

	is(join(' ', sort keys %fields), '- ClientX ClientY', 'unknown ids share one count');
	cmp_ok($t->redis->command(TTL => $keys[0]), '>', 0, 'which expires');

	is(login_y()->expect(1000)->text('loginSec:event[@name = "failedLogins"]/@value'), 4,
		'the registrar gets in, and is told');
	is(events(login_y(extensions => [])), '', 'if it names the extension');

	$t->ctl(qw(clock advance 2d));
	is(events(login_y()), '', 'for two days at most');
};

subtest 'user agent' => sub {
	my $agent = element('loginSec:app', qq{Tool "1"\n&#xE9;\\}) . element('loginSec:os', 'x' x 5000);
	my $logged = q{user agent app="Tool \x221\x22 \xC3\xA9\x5C" os="} . 'x' x 64 . '"';

	login_y(security(userAgent => $agent))->expect(1000);
	like($t->error_log, qr/\[notice\].*login of "ClientY"; \Q$logged/, 'logged, escaped and bounded');
	login_x('a-wrong-one', security(userAgent => $agent))->expect(2200);
	like($t->error_log, qr/\[error\].*wrong password; \Q$logged/, 'with a failure too');
	unlike($t->error_log, qr/phrase|a-wrong-one/, 'no password is');
};

subtest 'certificate' => sub {
	$t->ctl(qw(clock advance 332d));
	is(events(login_y()), '', '31 days left');
	$t->ctl(qw(clock advance 2d));
	like(login_y()->text('loginSec:event[@type = "certificate"][@level = "warning"]/@exDate'), qr/^\d{4}-.*Z$/,
		'29 days left');
	is(events(login_x('a-wrong-one')), 'certificate', 'a failed login is told of its own');
	$t->ctl(qw(set certificate-warning=7d));
	is(events(login_y()), '', 'as set');
};

$t->ctl(qw(set login-security=off));
is(login_x($marker, security(pw => 'pw-ClientX'))->code, 2103, 'off');
is(login_y(new_password => $marker)->code, 2306, 'off: the marker is still no password');

$t->finish;
