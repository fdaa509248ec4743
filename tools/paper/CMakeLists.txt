foursplit_add_tool(foursplit-paper main.cpp experiments.cpp figures.cpp tables.cpp)
