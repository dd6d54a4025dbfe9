using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Cli.Tests;

public sealed class ManualTests : IDisposable
{
    private static readonly string Root = Prerequisite.RepositoryRoot;

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Guides =>
        [.. Directory.GetFiles(Path.Combine(Root, "docs", "guides")).Select(Path.GetFileName)];

    private static IEnumerable<string> Pages =>
        ((string[])["docs", "hardware", "src"])
            .SelectMany(folder =>
                Directory.EnumerateFiles(Path.Combine(Root, folder), "*.md", SearchOption.AllDirectories)
            )
            .Where(path => !Regex.IsMatch(path[Root.Length..], @"[\\/](node_modules|packages|bin|obj)[\\/]"))
            .Append(Path.Combine(Root, "README.md"));

    public void Dispose() => _folder.Dispose();

    // A link to another site would need the network, so only its form is checked.
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_and_every_page_is_led_to()
    {
        (string Page, string Target, string Path, string Anchor)[] links =
        [
            .. from page in Pages
            from Match link in Regex.Matches(ProseOf(page), @"\]\((([^)#]*)#?([^)]*))\)")
            where !Regex.IsMatch(link.Groups[1].Value, @"^https://[\w.-]+\.\w+(/\S*)?$")
            let path = link.Groups[2].Length == 0
                ? page
                : Path.GetFullPath(link.Groups[2].Value, Path.GetDirectoryName(page))
            select (Path.GetRelativePath(Root, page), link.Groups[1].Value, path, link.Groups[3].Value),
        ];

        IEnumerable<string> broken = links
            .Where(link =>
                !Path.Exists(link.Path) || (link.Anchor != "" && !AnchorsOf(link.Path).Contains(link.Anchor))
            )
            .Select(link => $"{link.Page}: {link.Target}");

        Assert.Equal("", string.Join('\n', broken));
        Assert.Empty(
            Pages.Where(page => Path.GetFileName(page) != "README.md").Except(links.Select(link => link.Path))
        );
    }

    [Fact]
    public void Every_package_that_the_manual_names_has_this_version() =>
        Assert.Equal(
            [Results.NodeIdentity.Version],
            Pages
                .SelectMany(page => Regex.Matches(File.ReadAllText(page), @"edgefreq_([\d.]+)_"))
                .Select(match => match.Groups[1].Value)
                .Distinct()
        );

    // A block that needs a board has sudo in it, and tools/check-vm runs those. A block of text that follows a block of
    // commands is an excerpt of what they print.
    [Theory, Slow, MemberData(nameof(Guides))]
    public void A_guide_s_commands_work_and_print_what_it_shows(string guide)
    {
        string program = _folder.Write(
            "edgefreq",
            $"#!/bin/sh\nexec dotnet '{typeof(App).Assembly.Location}' \"$@\"\n"
        );
        Tool.Run("chmod", "+x", program);
        Match[] blocks =
        [
            .. Regex
                .Matches(
                    File.ReadAllText(Path.Combine(Root, "docs", "guides", guide)),
                    @"```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?",
                    RegexOptions.Singleline
                )
                .Where(block => !block.Groups[1].Value.Contains("sudo ")),
        ];

        Assert.NotEmpty(blocks);
        foreach (Match block in blocks)
        {
            string output = Tool.Run(
                "bash",
                "-euo",
                "pipefail",
                "-c",
                $"cd \"$0\"; export PATH=\"$0:$PATH\" HOME=\"$0\"; exec 2>&1\n{block.Groups[1].Value}",
                _folder.Root
            );

            Assert.All(block.Groups[2].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
                Assert.Contains(line, output)
            );
        }
    }

    [Fact]
    public void The_README_shows_what_its_first_command_prints()
    {
        string excerpt = Regex
            .Match(File.ReadAllText(Path.Combine(Root, "README.md")), "```text\n(.*?)\n```", RegexOptions.Singleline)
            .Groups[1]
            .Value;

        string output = Edgefreq.Run("run", "--fast").Output;

        Assert.NotEmpty(excerpt);
        Assert.All(excerpt.Split('\n'), line => Assert.Contains(line, output));
    }

    private static string ProseOf(string page) =>
        Regex.Replace(File.ReadAllText(page), "```.*?```", "", RegexOptions.Singleline);

    // As GitHub makes them.
    private static IEnumerable<string> AnchorsOf(string page) =>
        Regex
            .Matches(ProseOf(page), "^#+ (.*)$", RegexOptions.Multiline)
            .Select(heading =>
                Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
            );
}
