#!/usr/bin/perl

# Applications for one name, or for variants of it, that come and are decided at the same time.

use strict;
use warnings;

use Test::More;

use Harness;
use Launch qw(:all);
use Lifecycle qw(balance create info);
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(write_file);

my $t = Harness->new(settings => ['launch=on'],
	zones => [ [qw(example phases=landrush applications=landrush price-create=1)] ])->run;
my $tmch = Launch->new->load_into($t);

sub add_table {
	my ($more) = @_;

	return $t->ctl(qw(idn add example de), write_file($t->path('table'), <<"END"));
<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><range first-cp="0061" last-cp="007A"/>$more
<char cp="00DF"><var cp="0073 0073" type="blocked"/></char>
<char cp="0073 0073"><var cp="00DF" type="blocked"/></char></data></lgr>
END
}

add_table('<char cp="00FC"/>');
$t->ctl(qw(registrar deposit), $_, 100) for qw(ClientX ClientY);

my ($x, $y) = map { $t->session($_) } qw(ClientX ClientY);
my %names = (eszett => 'xn--strae-oqa.example', umlaut => 'xn--bcher-kva.example', acute => 'xn--caf-dma.example');

sub apply { my (@arguments) = @_; return launch_create(@arguments, 'landrush')->expect(1001)->text('launch:applicationID') }

sub outcomes {
	return join ' ', sort map { $_->texts('launch:status/@s') } $x->messages, $y->messages;
}

subtest 'at the same time' => sub {
	my @sessions = map { $t->session($_) } (qw(ClientX ClientY)) x 4;
	my $frame = command(element(create => element('domain:create', name_of(domain => 'hot.example'), auth_info('domain'))),
		extension => launch(create => landrush => encoded($tmch->mark('hot'))));

	$_->send_frame($frame) for @sessions;

	my @ids = map { $_->receive->expect(1001)->text('launch:applicationID') } @sessions;
	my @runs = map {
		Test::Nginx::EPP::Process->start([ Harness->build . '/eppctl', qw(application allocate), $_ ],
			env => $t->registry->environment, stdout => $t->path("out.$_"))
	} @ids[ 0 .. 3 ];

	is(scalar(grep { $_->finish == 0 } @runs), 1, 'one of four allocations wins');
	is(outcomes(), join(' ', 'allocated', ('rejected') x 7), 'and each of eight applications has one outcome');
	is(balance($t, 'ClientX') + balance($t, 'ClientY'), 199, 'and only one is paid for');
};

subtest 'IDN tables' => sub {
	is(launch_create($x, $names{acute}, 'landrush')->code, 2306, 'an application must fit');

	my $umlaut = apply($x, $names{umlaut});

	add_table('');
	like($t->try_ctl(qw(application allocate), $umlaut)->{stderr}, qr/U\+00FC/, 'and so must its allocation');

	my $eszett = apply($x, $names{eszett});

	$t->ctl(qw(zone set example applications=));
	is(create($y, 'strasse.example')->code, 2306, 'a variant cannot be taken from under it');
	$t->ctl(qw(zone set example applications=landrush));
	apply($y, 'strasse.example');
	$t->ctl(qw(application allocate), $eszett);
	is(outcomes(), 'allocated rejected', 'an application for a variant is a rival');
	is(info($x, $names{eszett})->text('idn:table'), 'de', 'the domain has its table');
	is(launch_create($y, 'strasse.example', 'landrush')->code, 2306, 'and blocks its variants');
};

$t->finish;
