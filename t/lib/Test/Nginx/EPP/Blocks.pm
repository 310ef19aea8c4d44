package Test::Nginx::EPP::Blocks;

# Sections for EPP in the blocks of OpenResty's Test::Nginx::Socket.

use strict;
use warnings;

use Encode qw(decode_utf8 encode_utf8);
use Exporter qw(import);
use Test::Builder;

use Test::Nginx::EPP::Lookup qw(rdap whois whois_fields);
use Test::Nginx::EPP::Process qw(free_port);

our @EXPORT = qw(epp_blocks);

# Each section, and the one without which it would check nothing.
my %NEEDS = (
	epp_config => '', epp_as => '', epp_request => '', epp_code => 'epp_request', epp_xpath => '',
	rdap_request => '', rdap_code => 'rdap_request', rdap_json => 'rdap_request',
	whois_request => 'whois_fields', whois_fields => 'whois_request',
);

sub _sections { my ($block) = @_; return grep {/^(?:epp|rdap|whois)(?:_|\z)/i} sort keys %$block }
sub _fail     { my ($block, $why) = @_; return Test::Builder->new->ok(0, $block->name . " - $why") }

# As characters, whether or not the test says "use utf8".
sub _text {
	my ($block, $section) = @_;
	my $text = $block->$section // '';

	return utf8::is_utf8($text) ? $text : decode_utf8($text);
}

sub _is {
	my ($block, $what, $got, $expected) = @_;

	return Test::Builder->new->is_eq((map { encode_utf8($_) } $got, $expected), $block->name . ' - ' . encode_utf8($what));
}

# Each line of the section is a question, a separator, and what $answer must give for it.
sub _check_lines {
	my ($block, $section, $separator, $answer) = @_;

	for my $line (grep {/\S/} split /\n/, _text($block, $section)) {
		my ($question, $expected) = split /\s*$separator\s*/, $line, 2;

		defined $expected ? _is($block, $question, $answer->($question), $expected)
			: _fail($block, "a line of $section has no $separator");
	}

	return;
}

sub _check_sections {
	my ($block) = @_;

	for my $section (_sections($block)) {
		my $needed = $NEEDS{$section};

		if (!defined $needed) {
			_fail($block, "there is no section $section");
			next;
		}

		_fail($block, "$section needs $needed") if $needed && !defined $block->$needed;
		_fail($block, "$section is empty") if $section !~ /^(?:epp_config|whois_request)$/ && _text($block, $section) !~ /\S/;
	}

	return;
}

sub _add_servers {
	my ($block, $registry, $ports) = @_;
	my $id = $registry->id;
	my @stream = ($block->stream_config // '', 'server {', "listen 127.0.0.1:$ports->{epp} ssl;", $registry->tls_directives,
		$registry->epp_directives, $block->epp_config // '', '}');
	my @locations;

	push @stream, "server { listen 127.0.0.1:$ports->{whois}; epp_whois $id; }" if defined $block->whois_request;
	push @locations, "location /epp-blocks/ { epp_rdap $id http://localhost/epp-blocks/; }" if defined $block->rdap_request;

	# Test::Nginx::Socket makes an HTTP request in every block.
	if (!grep { defined $block->$_ } qw(request request_eval raw_request pipelined_requests)) {
		push @locations, 'location = /epp-blocks { return 200; }';
		$block->set_value(request => 'GET /epp-blocks');
	}

	$block->set_value(main_config => join "\n", $block->main_config // '', 'stream {', @stream, "}\n");
	$block->set_value(config => join "\n", $block->config // '', @locations, '') if @locations;

	return;
}

sub _ask_epp {
	my ($block, $registry, $port) = @_;
	my $session = $registry->session($block->epp_as // 'ClientX', port => $port);
	my @responses = map { $session->run($_) } grep {/\S/} split /\n\s*\n/, _text($block, 'epp_request');

	if (@responses) {
		_is($block, 'result codes', join(' ', map { $_->code } @responses), join(' ', split ' ', $block->epp_code // '1000 ' x @responses))
			or Test::Builder->new->diag(map { $_->xml . "\n" } @responses);
	}

	return _check_lines($block, epp_xpath => '=>', sub { join ' ', ($responses[-1] // $session->greeting)->texts(@_) });
}

# The values at a path such as "nameservers.ldhName". Each member of an array is followed.
sub _values {
	my ($json, @path) = @_;

	return map { _values($_, @path) } @$json if ref $json eq 'ARRAY';
	return $json // () if !@path;
	return ref $json eq 'HASH' ? _values($json->{ $path[0] }, @path[ 1 .. $#path ]) : ();
}

sub _ask_rdap {
	my ($block) = @_;
	my $answer = rdap(_text($block, 'rdap_request') =~ s/\s+\z//r,
		base => 'http://127.0.0.1:' . Test::Nginx::Util::server_port_for_client() . '/epp-blocks/');

	_is($block, 'RDAP status', $answer->{status}, 0 + ($block->rdap_code // 200));

	return _check_lines($block, rdap_json => '=>', sub { join ' ', _values($answer->{json}, split /\./, $_[0]) });
}

sub _ask_whois {
	my ($block, $port) = @_;
	my $fields = whois_fields(whois(_text($block, 'whois_request') =~ s/\s+\z//r, port => $port));

	return _check_lines($block, whois_fields => ':', sub { ($fields->{ $_[0] } // '') =~ tr/\n/ /r });
}

sub epp_blocks {
	my ($registry) = @_;
	my %ports = (epp => free_port(), whois => free_port());
	my $asked;
	my $ask = sub {
		my ($block) = @_;

		$asked = 1;
		_ask_epp($block, $registry, $ports{epp});
		_ask_rdap($block) if defined $block->rdap_request;
		_ask_whois($block, $ports{whois}) if defined $block->whois_request;
	};

	Test::Nginx::Socket::add_block_preprocessor(sub {
		my ($block) = @_;

		_check_sections($block);
		_fail($block, 'nginx must die, so nothing can be asked') if defined $block->must_die && grep { $_ ne 'epp_config' } _sections($block);
		_add_servers($block, $registry, \%ports);
	});

	# It comes before the block's checks of the logs.
	Test::Nginx::Socket::add_response_body_check(sub {
		my ($block, undef, $request_index, undef, $dry_run) = @_;

		$ask->($block) if !$dry_run && !$request_index;
	});

	my $run_block = $Test::Nginx::Util::RunTestHelper;

	$Test::Nginx::Util::RunTestHelper = sub {
		my ($block, $dry_run, @rest) = @_;

		$asked = $dry_run;
		$ask->($block) if !$asked && defined $block->ignore_response;
		$run_block->($block, $dry_run, @rest);
		_fail($block, 'its commands were not sent') if !$asked;
	};

	return $ports{epp};
}

1;

__END__

=head1 NAME

Test::Nginx::EPP::Blocks - EPP in the blocks of OpenResty's Test::Nginx::Socket

=head1 SYNOPSIS

    use Test::Nginx::Socket 'no_plan';
    use Test::Nginx::EPP::Blocks;
    use Test::Nginx::EPP::Registry;

    epp_blocks(Test::Nginx::EPP::Registry->new);
    run_tests();

    __DATA__

    === TEST 1: a free name
    --- epp_request
    <check><domain:check><domain:name>a.example</domain:name></domain:check></check>
    --- epp_xpath
    domain:name/@avail => 1

=head1 DESCRIPTION

C<epp_blocks($registry)> gives each block a C<stream> server on loopback, in front of a
L<Test::Nginx::EPP::Registry>, and returns its port. After the block's HTTP request, which may be
left out, a registrar logs in and sends the block's commands. The repository lasts from block to
block, so call C<no_shuffle()> if their order matters. With C<ignore_response> the commands come
before the request.

A block fails if a section that starts with C<epp_>, C<rdap_> or C<whois_> is unknown, is empty, or
cannot be checked.

Name nginx's stream module and this one in C<TEST_NGINX_LOAD_MODULES>, unless they are built in.

=head1 SECTIONS

=over

=item stream_config

Directives for the C<stream> block, such as a C<log_format> or a C<map>.

=item epp_config

More directives for the server.

=item epp_as

The registrar; C<ClientX> by default.

=item epp_request

What goes inside C<< <command> >>, as for C<run> in L<Test::Nginx::EPP>. An empty line starts another
command.

=item epp_code

The result code of each command; 1000 for all by default.

=item epp_xpath

Lines of C<< PATH => TEXT >> about the last response, or about the greeting if there was no command.
Several matches are joined by spaces. L<Test::Nginx::EPP::Response> explains the paths.

=item rdap_request

A query for RDAP, such as C<domain/a.example>, which is sent after the commands.

=item rdap_code

Its HTTP status; 200 by default.

=item rdap_json

Lines of C<< PATH => TEXT >> about its answer, as in C<< nameservers.ldhName => ns1.example.net >>.
The members of an array are joined by spaces.

=item whois_request

A query for WHOIS, which is sent after the commands.

=item whois_fields

Lines of C<Key: value> that its answer must have. The values of a repeated key are joined by spaces.

=back

=cut
