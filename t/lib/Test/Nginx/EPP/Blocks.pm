package Test::Nginx::EPP::Blocks;

# Sections for EPP in the blocks of OpenResty's Test::Nginx::Socket.

use strict;
use warnings;

use Exporter qw(import);
use Test::Builder;

use Test::Nginx::EPP::Lookup qw(whois whois_fields);
use Test::Nginx::EPP::Process qw(free_port);

our @EXPORT = qw(epp_blocks);

sub _add_server {
	my ($block, $registry, $port, $whois_port) = @_;
	my $whois = defined $block->whois_request ? "server { listen 127.0.0.1:$whois_port; epp_whois ${\ $registry->id}; }" : '';
	my $server = join "\n", "listen 127.0.0.1:$port ssl;", $registry->tls_directives,
		$registry->epp_directives, $block->epp_config // '';

	$block->set_value(main_config => ($block->main_config // '') . "\nstream { server {\n$server\n} $whois }\n");

	# Test::Nginx::Socket makes an HTTP request in every block.
	if (!defined $block->request) {
		$block->set_value(config  => ($block->config // '') . "\nlocation = /epp-blocks { return 200; }\n");
		$block->set_value(request => 'GET /epp-blocks');
	}

	return;
}

sub _converse {
	my ($block, $registry, $port) = @_;
	my $test = Test::Builder->new;
	my $session = $registry->session($block->epp_as // 'ClientX', port => $port);
	my @responses = map { $session->run($_) } split /\n\s*\n/, $block->epp_request // '';

	if (@responses) {
		$test->is_eq(join(' ', map { $_->code } @responses),
			join(' ', split ' ', $block->epp_code // '1000 ' x @responses), $block->name . ' - result codes')
			or $test->diag(map { $_->xml . "\n" } @responses);
	}

	for my $line (grep {/\S/} split /\n/, $block->epp_xpath // '') {
		my ($path, $expected) = split /\s*=>\s*/, $line, 2;

		$test->is_eq(join(' ', ($responses[-1] // $session->greeting)->texts($path)), $expected,
			$block->name . " - $path");
	}

	return;
}

sub _ask_whois {
	my ($block, $port) = @_;
	my $fields = whois_fields(whois($block->whois_request =~ s/\s+\z//r, port => $port));

	for my $line (grep {/\S/} split /\n/, $block->whois_fields // '') {
		my ($key, $expected) = split /:\s*/, $line, 2;

		Test::Builder->new->is_eq(($fields->{$key} // '') =~ tr/\n/ /r, $expected, $block->name . " - $key");
	}

	return;
}

sub epp_blocks {
	my ($registry) = @_;
	my ($port, $whois_port) = (free_port(), free_port());

	Test::Nginx::Socket::add_block_preprocessor(sub { _add_server($_[0], $registry, $port, $whois_port) });
	Test::Nginx::Socket::add_response_body_check(sub {
		my ($block, undef, $request_index, undef, $dry_run) = @_;

		return if $dry_run || $request_index;

		_converse($block, $registry, $port);
		_ask_whois($block, $whois_port) if defined $block->whois_request;
	});

	return $port;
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
block, so call C<no_shuffle()> if their order matters.

Name nginx's stream module and this one in C<TEST_NGINX_LOAD_MODULES>, unless they are built in.

=head1 SECTIONS

=over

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

=item whois_request

A query for WHOIS, which is sent after the commands.

=item whois_fields

Lines of C<Key: value> that its answer must have. The values of a repeated key are joined by spaces.

=back

RDAP needs no sections of its own. Put C<location /rdap/ { epp_rdap TEST http://localhost/rdap/; }>
into C<config>, and ask it in C<request>.

=cut
