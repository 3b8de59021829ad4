using Deque.AxeCore.Playwright;
using LapsePipeline.Exploring;
using LapsePipeline.Tests.Actuarial;
using Microsoft.Playwright;

namespace LapsePipeline.Tests.Exploring;

/// <summary>The explorer in a real Chromium, on a book one of whose levels is markup.</summary>
[Trait("Category", "Slow")]
public sealed class BrowserTests : IAsyncLifetime
{
    private const string Hostile = "<img src=x onerror=alert(1)>'&{{x}}";

    private readonly List<string> _faults = [];
    private Workspace _workspace;
    private ServedExplorer _explorer;
    private IPlaywright _playwright;
    private IPage _page;

    public async ValueTask InitializeAsync()
    {
        var chromium = Executable.Require("chromium");
        _workspace = new Workspace(MovingBook.Settings(""" "SegmentBy": ["gender"], """));
        _workspace.LoadText(new MovingBook().Csv().Replace(",b,", $",{Hostile},"));
        _workspace.Run("2023-12-31");
        _workspace.Run();
        _explorer = new ServedExplorer(_workspace);

        var home = _explorer.Client.BaseAddress.ToString();
        _playwright = await Playwright.CreateAsync();
        var browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        _page = await browser.NewPageAsync(new() { BaseURL = home });
        _page.Console += (_, message) => _faults.Add(message.Text);
        _page.Dialog += (_, dialog) => _faults.Add(dialog.Message);
        _page.Request += (_, request) =>
            _faults.AddRange(
                request.Url.StartsWith(home, StringComparison.Ordinal) ? [] : [request.Url]
            );
    }

    [Theory]
    [InlineData(1280)]
    [InlineData(375)]
    public async Task Every_screen_is_accessible_fits_its_width_and_fetches_nothing(int width)
    {
        await _page.SetViewportSizeAsync(width, 800);
        await _page.GotoAsync("/?segment=gender%3DF");
        foreach (var name in Explorer.Screens.Values)
        {
            await _page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).ClickAsync();
            await _page.WaitForLoadStateAsync();

            Assert.Empty(_faults);
            Assert.Contains("segment=gender%3DF", _page.Url);
            Assert.Equal(name, await _page.Locator("[aria-current]").InnerTextAsync());
            Assert.NotEqual(0, await _page.Locator("table").CountAsync());
            Assert.Equal(0, await _page.Locator("img, script").CountAsync());
            Assert.InRange(
                await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"),
                0,
                width
            );
            Assert.Empty(
                (await _page.RunAxe()).Violations.Select(violation =>
                    $"{name}: {violation.Id} {violation.Nodes[0].Html}"
                )
            );

            // The checker itself tries to fetch the stylesheet, which the page's policy forbids.
            _faults.Clear();
        }
    }

    [Fact]
    public async Task A_view_is_chosen_by_keyboard_and_plots_what_its_table_has()
    {
        await _page.GotoAsync("/explore");
        await _page.GetByLabel("Group by").FocusAsync();
        await _page.Keyboard.TypeAsync("calendar_y");
        await _page.Locator("[name='level.product']").SelectOptionAsync(Hostile);
        await _page.GetByLabel("Only where").FillAsync("policy_year<4");
        await _page.Keyboard.PressAsync("Enter");
        await _page.WaitForURLAsync(address =>
            address.Contains("by=calendar_year", StringComparison.Ordinal)
        );

        var cells = await _page.Locator("tbody td:nth-child(4)").AllInnerTextsAsync();
        var rates = cells.Select(cell => double.Parse(cell.Split('%')[0])).ToList();
        var heights = await _page.EvaluateAsync<double[]>(
            "[...document.querySelectorAll('.wide svg ellipse')].map(mark => mark.cy.baseVal.value)"
        );
        var ticks = await _page.EvaluateAsync<double[][]>(
            """
            [...document.querySelectorAll('.wide svg text')].filter(text => text.textContent.endsWith('%'))
              .map(text => [parseFloat(text.textContent), text.transform.baseVal[0].matrix.f])
            """
        );

        // The scale is read off the axis, whose labels all sit the same way beside their ticks.
        var perPoint = (ticks[^1][1] - ticks[0][1]) / (ticks[^1][0] - ticks[0][0]);
        Assert.Equal(8, heights.Length);
        Assert.All(rates.Zip(heights), mark =>
            Near.Absolute(heights[0] + perPoint * (mark.First - rates[0]), mark.Second, 0.3)
        );
        Near.Absolute(ticks[0][1] + perPoint * (rates[0] - ticks[0][0]), heights[0], 8);
        Near.Absolute(100 * (1 - Math.Exp(-0.2)), rates.Average(), 1.5);
        Assert.Contains(Hostile, await _page.Locator("section .note").First.InnerTextAsync());

        await _page.GoBackAsync();
        Assert.Equal("Lapse rate by policy_year", await _page.Locator("h3").InnerTextAsync());
        Assert.Empty(_faults);
    }

    [Fact]
    public async Task Curves_keep_a_hostile_label_as_text_and_the_calculator_has_the_true_chance()
    {
        await _page.GotoAsync("/explore?show=survival&colour=product");
        Assert.Contains(Hostile, await _page.Locator(".legend").InnerTextAsync());
        await _page.GotoAsync("/explore?by=product&colour=gender");
        Assert.Contains("<img src=x", await _page.Locator(".wide svg").TextContentAsync());

        await _page.GotoAsync("/calculator");
        await _page.GetByLabel("product").SelectOptionAsync(Hostile);
        await _page.GetByLabel("Months in force").FillAsync("24");
        await _page.GetByRole(AriaRole.Button).ClickAsync();
        await _page.WaitForURLAsync(address =>
            address.Contains("duration=24", StringComparison.Ordinal)
        );

        var chance = await _page.Locator("tbody td:nth-child(2)").First.InnerTextAsync();
        Near.Absolute(100 * (1 - Math.Exp(-0.2)), double.Parse(chance.Split('%')[0]), 1);
        Assert.Empty(_faults);
    }

    public async ValueTask DisposeAsync()
    {
        if (_page is not null)
            await _page.Context.Browser.CloseAsync();
        _playwright?.Dispose();
        _explorer?.Dispose();
        _workspace?.Dispose();
    }
}
