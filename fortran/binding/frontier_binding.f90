!> The flat interface to the enumeration. core.pyf declares the same routines; keep the two alike.
module olmed_frontier_binding
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_loc
   use olmed_enumeration, only: search_t, advance_search, allocate_search
   use olmed_handles, only: address_of, handle_of, work_per_call
   use olmed_kinds, only: dp, i8
   use olmed_lp, only: get_ray, load_lp
   use olmed_status, only: unbounded
   implicit none (type, external)
   private
   public :: search_new, search_free, search_advance, search_records

contains

   !> Returns 0 if memory runs out.
   subroutine search_new(k, n, inequalities, equalities, objectives, a_ub, b_ub, a_eq, b_eq, bounds, limits, &
                         instruction_set, handle) bind(c, name="olmed_search_new")
      integer(c_int), value :: k, n, inequalities, equalities, instruction_set
      real(dp), intent(in) :: objectives(n, k), bounds(2, n)
      real(dp), intent(in) :: a_ub(n, inequalities), b_ub(inequalities), a_eq(n, equalities), b_eq(equalities)
      integer(i8), intent(in) :: limits(3)  !! on vertices, the bases of one vertex, and words of memory
      integer(i8), intent(out) :: handle
      type(search_t), pointer :: search
      integer :: stat

      handle = 0
      allocate (search, stat=stat)
      if (stat /= 0) return
      search%max_vertices = limits(1)
      search%max_bases = limits(2)
      search%max_words = limits(3)
      call load_lp(search%lp, objectives, a_ub, b_ub, a_eq, b_eq, bounds, instruction_set, stat)
      if (stat == 0) call allocate_search(search, stat)
      if (stat == 0) then
         handle = handle_of(c_loc(search))
      else
         deallocate (search)
      end if
   end subroutine search_new

   subroutine search_free(handle) bind(c, name="olmed_search_free")
      integer(i8), value :: handle
      type(search_t), pointer :: search

      call c_f_pointer(address_of(handle), search)
      deallocate (search)
   end subroutine search_free

   subroutine search_advance(handle, k, weights, n, ray, counts, reason, status) bind(c, name="olmed_search_advance")
      integer(i8), value :: handle
      integer(c_int), value :: k, n
      real(dp), intent(in) :: weights(k)
      real(dp), intent(inout) :: ray(n)
      integer(c_int), intent(out) :: counts(3)  !! of points, cuts and rays
      integer(c_int), intent(out) :: reason, status
      type(search_t), pointer :: search
      integer(i8) :: budget

      call c_f_pointer(address_of(handle), search)
      budget = work_per_call
      call advance_search(search, weights, budget, status)
      if (status == unbounded) call get_ray(search%lp, ray)
      counts = [search%points%count, search%cuts%count, search%rays%count]
      reason = search%reason
   end subroutine search_advance

   subroutine search_records(handle, list, count, width, words) bind(c, name="olmed_search_records")
      integer(i8), value :: handle
      integer(c_int), value :: list   !! 0 for the points, 1 for the cuts, 2 for the rays
      integer(c_int), value :: count  !! at least 1
      integer(c_int), value :: width
      integer(i8), intent(out) :: words(width, count)
      type(search_t), pointer :: search

      call c_f_pointer(address_of(handle), search)
      select case (list)
      case (0)
         words = search%points%words(:, :count)
      case (1)
         words = search%cuts%words(:, :count)
      case default
         words = search%rays%words(:, :count)
      end select
   end subroutine search_records

end module olmed_frontier_binding
