using LapsePipeline.Querying;

namespace LapsePipeline.Exploring;

/// <summary>A query as the API's address has it.</summary>
internal static class QueryAddress
{
    private enum Switch
    {
        False,
        True,
    }

    public static Query Read(Address address) =>
        new()
        {
            By = address.All("by"),
            Where = address.All("where"),
            Measure = address.OneOf<Measure>("measure"),
            Kind = address.OneOf<QueryKind>("show"),
            HasPartYears = address.OneOf<Switch>("part_years") == Switch.True,
            CutOff = address.Date("cut_off"),
        };

    public static Address Of(Query query) =>
        new([
            .. query.By.Select(name => ("by", name)),
            .. query.Where.Select(condition => ("where", condition)),
            ("measure", Json.Name(query.Measure)),
            ("show", Json.Name(query.Kind)),
            ("part_years", query.HasPartYears ? "true" : ""),
            ("cut_off", query.CutOff?.Iso() ?? ""),
        ]);
}
