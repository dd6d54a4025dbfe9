using System.Text;
using System.Text.Json.Nodes;

namespace EdgeFreqDetect.Pages.Tests;

public sealed class PageTests
{
    [Fact]
    public void A_name_with_markup_stays_inside_the_data()
    {
        const string Name = "</script><img src=x>";

        string page = Encoding.UTF8.GetString(Page.Build("report", json => json.WriteString("name", Name)));

        Assert.DoesNotContain("<img src=x>", page);
        Assert.Equal(Name, (string)JsonNode.Parse(page.Split("id=\"data\">")[1].Split("</script>")[0])["name"]);
    }
}
